#pragma once

// The external calls of one run, and what it remembers of their answers.

#include <map>
#include <memory>
#include <mutex>
#include <span>

#include "runtime/net/http_client.h"
#include "runtime/values/evaluator.h"

namespace trivium::rt {

using Arguments = std::vector<TermId>;

/// What a call gives for some arguments.
struct CallRows {
  std::vector<TermId> cells;
  uint64_t count = 0;
};

/// One ExternalCall while a query runs.
class Callee {
 public:
  virtual ~Callee() = default;
  /// Makes the requests for all of these together, ahead of `rowsFor`.
  virtual void announce(std::span<const Arguments> all) = 0;
  /// The rows last as long as the callee.
  virtual const CallRows& rowsFor(const Arguments& arguments) = 0;
};

/// What a run has asked of other servers.
struct Traffic {
  uint64_t requests = 0;
  /// The calls that an earlier one's request answered.
  uint64_t cacheHits = 0;
  /// Those that did not end the run.
  uint64_t failedCalls = 0;
  std::optional<Diagnostic> firstFailure;

  void noteFailure(const Diagnostic& why);
  std::optional<Diagnostic> warning() const;
};

/// The state that callees share. It outlasts the run, to tell of its traffic.
class Services {
 public:
  struct Document {
    HttpAnswer answer;
    bool wasRead = false;
  };

  /// Both must outlive it.
  Services(const NetworkOptions& options, const RunControl& control)
      : options(options), control(control), client(options, control, &traffic.requests) {}

  /// Equal calls get the same one. Throws Error if its server is not allowed.
  Callee& calleeFor(const ExternalCall& call, EvaluationContext& context);

  const NetworkOptions& options;
  const RunControl& control;
  /// Held for any use of a callee, so that no URL is requested twice.
  std::mutex mutex;
  Traffic traffic;
  HttpClient client;
  /// The answers of APIs, by URL.
  std::map<std::string, Document> documents;
  /// Whether a failed call of an API ends the run unless it is silent. Otherwise it drops its row.
  bool needsEveryCall = false;

 private:
  std::map<std::string, std::unique_ptr<Callee>> callees_;
};

std::unique_ptr<Callee> makeApiCallee(ExternalCall call, Services& services, QueryTerms& terms);
std::unique_ptr<Callee> makeEndpointCallee(ExternalCall call, Services& services,
                                           EvaluationContext& context);

}  // namespace trivium::rt
