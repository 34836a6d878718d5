// Just enough JSON to read simsoccer's lines. A real team would use a library such as nlohmann/json.
#pragma once

#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

struct Json {
  bool null = true;
  double number = 0;  // 1 for true
  std::string text;
  std::vector<Json> items;        // of an array, or the values of an object
  std::vector<std::string> keys;  // of an object

  // A key that is missing reads as null.
  const Json& operator[](const std::string& key) const {
    static const Json nothing;
    for (size_t i = 0; i < keys.size(); ++i)
      if (keys[i] == key) return items[i];
    return nothing;
  }

  static Json parse(const std::string& line) {
    const char* at = line.c_str();
    return value(at);
  }

 private:
  static Json value(const char*& at) {
    Json json;
    at += std::strspn(at, " ,:");
    json.null = *at == 'n';
    if (*at == '"') {
      json.text = quoted(at);
    } else if (*at == '{' || *at == '[') {
      const bool object = *at++ == '{';
      while (*(at += std::strspn(at, " ,")) && *at != '}' && *at != ']') {
        if (object) json.keys.push_back(quoted(at));
        json.items.push_back(value(at));
      }
      if (*at) ++at;
    } else {
      json.number = *at == 't' ? 1 : std::strtod(at, nullptr);
      at += std::strcspn(at, ",}]");
    }
    return json;
  }

  // Escapes are left as they are: none of the names that this player reads has any.
  static std::string quoted(const char*& at) {
    const char* start = ++at;
    while (*at && *at != '"') at += *at == '\\' && at[1] ? 2 : 1;
    std::string text(start, at);
    if (*at) ++at;
    return text;
  }
};
