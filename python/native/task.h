#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <variant>

#include "trivium/trivium.h"

namespace trivium::python {

/// Work on a thread of its own, which never touches Python.
///
/// The caller waits in Python, by polling a descriptor. So the interpreter itself releases its
/// lock, runs signal handlers, and ends daemon threads, and none of that unwinds through our code.
class Task {
 public:
  using Product = std::variant<Table, std::string, uint64_t, Database, ChangeCounts, DatalogProgram,
                               DatalogModel, LiveDatalogModel, DatalogChange, DatalogTable, Proof>;

  /// What the work can use.
  class Channel {
   public:
    Channel();
    Channel(const Channel&) = delete;
    Channel& operator=(const Channel&) = delete;
    ~Channel();

    /// Waits until the product before has been taken. Throws if the task is cancelled.
    void deliver(Product product);
    void warn(const Diagnostic& warning);
    /// For loading, which it ends if the task is cancelled.
    Observer observer();

    RunControl control;

   private:
    friend class Task;

    void signal() const;
    void cancel(const Error& reason);

    int descriptor_;
    std::mutex mutex_;
    std::condition_variable change_;
    std::optional<Product> product_;
    std::vector<Diagnostic> warnings_;
    std::exception_ptr failure_;
    bool isCancelled_ = false;
    bool hasEnded_ = false;
  };

  struct News {
    std::optional<Product> product;
    std::vector<Diagnostic> warnings;
    std::exception_ptr failure;
    bool hasEnded;
  };

  Task(const Limits& limits, std::function<void(Channel&)> work);

  /// Readable when there is news.
  int descriptor() const { return channel_->descriptor_; }
  /// Never waits.
  News takeNews();
  void cancel();

  /// The tasks of this process whose threads have not finished.
  static int running();

 private:
  std::shared_ptr<Channel> channel_ = std::make_shared<Channel>();
};

}  // namespace trivium::python
