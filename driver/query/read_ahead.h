#pragma once

#include <atomic>
#include <thread>
#include <vector>

#include "plan/program.h"
#include "runtime/store/dataset.h"

namespace trivium {

/// For as long as it lasts, another thread maps and checks the parts of a store that a program is
/// going to read whole. That takes a new process about as long as compiling the program does.
class ReadAhead {
 public:
  ReadAhead(const plan::Program& program, const rt::Dataset& data);
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;
  ~ReadAhead();

 private:
  void read(const std::vector<rt::FileRange>& ranges) const;

  std::atomic<bool> isOver_ = false;
  std::thread reader_;
};

}  // namespace trivium
