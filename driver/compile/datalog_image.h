#pragma once

// What `compile` leaves in the executable of a Datalog program beside the machine code.

#include "driver/program/turns.h"
#include "frontend/datalog/lower/lower.h"
#include "runtime/exec/interface.h"

namespace trivium {

struct DatalogImage {
  /// The parts of a checked program that reading, writing and messages need.
  struct Declarations {
    std::vector<frontend::datalog::Type> types;
    std::vector<frontend::datalog::Relation> relations;
    std::optional<std::string> factFolder, outputFolder;
    std::vector<Source> files;
  };

  std::string cpu;
  std::vector<std::string> cpuFeatures;
  Declarations declarations;
  std::vector<frontend::datalog::Feed> feeds;
  std::vector<frontend::datalog::Place> places;
  /// Each has the program with its number.
  std::vector<Turn> turns;
  std::vector<rt::Manifest> programs;
};

}  // namespace trivium
