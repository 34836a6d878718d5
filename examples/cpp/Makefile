CXXFLAGS ?= -O2 -Wall -Wextra

player: player.cpp json.hpp
	$(CXX) -std=c++17 $(CXXFLAGS) -o $@ player.cpp
