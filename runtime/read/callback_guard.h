#pragma once

#include <exception>

namespace trivium::rt {

/// Carries an exception from a callback past the C library that called it.
class CallbackGuard {
 public:
  /// Runs `work` unless some has failed before. Tells whether all is still well.
  template <class Work>
  bool run(const Work& work) noexcept {
    try {
      if (!failure_) work();
    } catch (...) {
      failure_ = std::current_exception();
    }
    return !failure_;
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::exception_ptr failure_;
};

}  // namespace trivium::rt
