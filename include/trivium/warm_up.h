#pragma once

#include <optional>
#include <thread>

namespace trivium {

/// Compiles a scrap of code on another thread. The first time that a process compiles takes some
/// milliseconds longer, which then pass while the data is opened and the query is read.
class WarmUp {
 public:
  /// Does nothing if so few threads are allowed, by default one for each core, that none is spare.
  explicit WarmUp(std::optional<unsigned> threads = std::nullopt);
  WarmUp(const WarmUp&) = delete;
  WarmUp& operator=(const WarmUp&) = delete;
  ~WarmUp();

 private:
  std::thread thread_;
};

}  // namespace trivium
