// A small player that brings only its behaviour. simsoccer does vision, localization and the world model.
// Number 1 keeps goal. Of the others, the nearest walks behind the ball and kicks it at the goal.
// Metres, seconds and radians. On the field we attack +x; in the robot's frame +x is ahead and +y is left.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdio>
#include <iostream>
#include <string>

#include "json.hpp"

using Vec = std::complex<double>;

const double kNoChance = 1000;  // seconds to the ball, for a robot that will not go for it

Vec point(const Json& json) { return {json["x"].number, json["y"].number}; }
double middle(const Json& pair) { return (pair.items[0].number + pair.items[1].number) / 2; }
double span(const Json& pair) { return pair.items[1].number - pair.items[0].number; }

struct Command {
  Vec walk;
  double turn = 0, pan = 0, tilt = -0.15;
  std::string motion, role = "keeper";
  double time_to_ball = kNoChance;

  void send() const {
    std::printf(R"({"walk": {"forward": %.4f, "left": %.4f, "turn": %.4f}, )", walk.real(), walk.imag(), turn);
    std::printf(R"("head": {"pan": %.4f, "tilt": %.4f}, )", pan, tilt);
    if (!motion.empty()) std::printf(R"("motion": "%s", )", motion.c_str());
    std::printf(R"("intention": {"role": "%s", "time_to_ball": %.2f}})" "\n", role.c_str(), time_to_ball);
    std::fflush(stdout);  // Without this, the answer never leaves.
  }
};

class Player {
 public:
  explicit Player(const Json& setup)
      : setup_(setup),
        robot_(setup["robot"]),
        keeper_(setup["number"].number == 1 && setup["players"].number > 1),
        goal_(setup["league"]["field"]["length"].number / 2) {
    const Json& kicks = robot_["kicks"];
    double longest = 0;
    for (size_t i = 0; i < kicks.keys.size(); ++i) {
      const Json& kick = kicks.items[i];
      if (!kick["needs_grab"].number && std::abs(kick["direction_deg"].number) < 15 && kick["range"].number > longest) {
        longest = kick["range"].number;
        kick_ = kicks.keys[i];
        spot_ = {middle(kick["area"]["x"]), middle(kick["area"]["y"])};
        leeway_ = 0.35 * Vec(span(kick["area"]["x"]), span(kick["area"]["y"]));
      }
    }
  }

  Command step(const Json& frame) {
    const Json &beliefs = frame["beliefs"], &ball = beliefs["ball"], &game = frame["game"];
    position_ = point(beliefs["pose"]);
    heading_ = beliefs["pose"]["theta"].number;
    command_ = Command();
    if (!keeper_) command_.role = "supporter";
    look(ball, frame["time"].number);

    const double side = static_cast<int>(setup_["number"].number) % 2 ? 0.25 : -0.25;
    if (game["penalized"].number) return command_;
    if (!beliefs["lying"].null) {
      command_.motion = "get_up";
    } else if (game["state"].text == "ready") {
      walk_to(keeper_ ? -0.95 * goal_ : goal_ * Vec(-0.2 - 0.1 * setup_["number"].number, side), goal_);
    } else if (game["state"].text != "playing") {
      return command_;
    } else if (keeper_) {
      keep_goal(beliefs);
    } else if (ball.null) {
      search(beliefs);
    } else if (is_nearest(beliefs)) {
      attack(beliefs);
    } else {
      const Vec at = point(ball["position"]);
      walk_to({std::max(at.real() - 1.0, -0.5 * goal_.real()), side * goal_.real()}, at);
    }
    return command_;
  }

 private:
  double parameter(const char* name) const { return setup_["parameters"][name].number; }
  Vec local(Vec place) const { return (place - position_) * std::polar(1.0, -heading_); }

  // At the ball, with a glance to either side while it is far. Without it, to and fro, near and far.
  void look(const Json& ball, double time) {
    command_.pan = 1.2 * std::sin(2.5 * time);
    command_.tilt = std::cos(2.5 * time) > 0 ? -0.15 : -0.75;
    if (ball.null) return;
    const Vec at = point(ball["local"]) - 0.5 * robot_["head"]["pivot_x"].number;
    command_.pan = std::arg(at) + (std::abs(at) > 0.6 ? 0.4 * std::sin(4 * time) : 0);
    command_.tilt = std::min(-0.15, 0.15 - std::atan2(robot_["head"]["pivot_height"].number, std::abs(at)));
  }

  bool is_nearest(const Json& beliefs) {
    const double own = command_.time_to_ball = beliefs["ball"]["distance"].number / robot_["walk"]["forward"].number;
    const auto& mates = beliefs["teammates"].items;
    return std::none_of(mates.begin(), mates.end(), [&](const Json& mate) {
      return mate["time_to_ball"].number + (mate["role"].text == "attacker" ? -0.5 : 0.5) < own;
    });
  }

  // The near side of the goal, or past an opponent that stands just behind the ball.
  Vec target(const Json& beliefs) const {
    const Vec ball = point(beliefs["ball"]["position"]);
    const Vec shot = goal_ + Vec(0.1, std::copysign(0.15, ball.imag())) - ball;
    for (const Json& other : beliefs["obstacles"].items) {
      const Vec off = (point(other["position"]) - ball) * std::polar(1.0, -std::arg(shot));
      if (other["opponent"].number && off.real() > 0 && off.real() < 0.5 && std::abs(off.imag()) < 0.12 && std::abs(shot) > 0.7)
        return ball + shot * std::polar(1.0, -std::copysign(0.7, off.imag()));
    }
    return ball + shot;
  }

  void attack(const Json& beliefs) {
    const Json& ball = beliefs["ball"];
    if (!keeper_) command_.role = "attacker";
    const Vec at = point(ball["local"]), miss = at - spot_;
    const double aim = std::arg(local(target(beliefs)) - at);  // of the shot, from straight ahead
    const double gain = parameter("gain");
    if (std::abs(aim) > parameter("aim_tolerance") && std::abs(at) < std::abs(spot_) + 0.25) {
      // Circle the ball, facing it.
      const double sideways = -std::copysign(0.8 * robot_["walk"]["sideways"].number, aim);
      command_.walk = {gain * (std::abs(at) - std::abs(spot_) - 0.07), sideways};
      command_.turn = gain * std::arg(at) - sideways / std::abs(at);
    } else if (std::abs(at) > std::abs(spot_) + 0.12) {
      command_.walk = robot_["walk"]["forward"].number * std::max(std::cos(std::arg(at)), 0.0);
      command_.turn = gain * std::arg(at);
    } else if (std::abs(miss.real()) > leeway_.real() || std::abs(miss.imag()) > leeway_.imag()) {
      command_.walk = gain * miss;
    } else if (kick_.empty()) {
      command_.walk = robot_["walk"]["forward"].number;
    } else if (ball["age"].number < 0.3) {
      command_.motion = kick_;
    }
  }

  void keep_goal(const Json& beliefs) {
    const Json& ball = beliefs["ball"];
    const Vec at = ball.null ? Vec() : point(ball["position"]);
    if (!ball.null && std::abs(at + goal_) < 0.8) return attack(beliefs);
    walk_to({-0.95 * goal_.real(), std::clamp(0.3 * at.imag(), -0.25, 0.25)}, at);
  }

  void search(const Json& beliefs) {
    if (!beliefs["team_ball"].null && std::abs(local(point(beliefs["team_ball"]))) > 0.7)
      return walk_to(point(beliefs["team_ball"]), goal_);
    const Json& last = beliefs["last_ball"];
    if (!last.null && last["age"].number < 3.5 && last["distance"].number < 0.4)
      command_.walk = -0.1;  // It may lie under the chin.
    else
      command_.turn = std::copysign(0.8, last["bearing"].number);
  }

  void walk_to(Vec place, Vec facing) {
    const Vec way = local(place);
    command_.walk = std::abs(way) > 0.1 ? way : 0;
    command_.turn = 2 * std::arg(std::abs(way) > 0.5 ? way : local(facing));
  }

  const Json setup_, robot_;
  const bool keeper_;
  const Vec goal_;
  std::string kick_;                             // the longest straight kick of a free ball
  Vec spot_{0.15, 0}, leeway_{0.03, 0.03};       // where that wants the ball
  Vec position_;
  double heading_ = 0;
  Command command_;
};

int main() {
  std::ios::sync_with_stdio(false);
  std::string line;
  if (!std::getline(std::cin, line)) return 0;
  Player player(Json::parse(line));
  while (std::getline(std::cin, line)) {  // Closed input means that the match is over.
    const Json frame = Json::parse(line);
    // Images follow the line. This player has no use for them.
    for (long left = static_cast<long>(frame["bytes"].number); left > 0 && std::cin; left -= std::cin.gcount()) {
      char skipped[65536];
      std::cin.read(skipped, std::min<long>(left, sizeof skipped));
    }
    player.step(frame).send();
  }
}
