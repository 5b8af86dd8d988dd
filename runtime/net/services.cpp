#include "runtime/net/services.h"

#include <fmt/core.h>

#include "support/serial.h"

namespace trivium::rt {

void Traffic::noteFailure(const Diagnostic& why) {
  if (failedCalls++ == 0) firstFailure = why;
}

std::optional<Diagnostic> Traffic::warning() const {
  if (!firstFailure) return std::nullopt;
  Diagnostic summary = *firstFailure;
  summary.severity = Severity::Warning;
  summary.message =
      fmt::format("{} SERVICE call{} failed; {}{}", failedCalls, failedCalls == 1 ? "" : "s",
                  failedCalls == 1 ? "" : "the first: ", summary.message);
  return summary;
}

Callee& Services::calleeFor(const ExternalCall& call, EvaluationContext& context) {
  client.origins().require(call);
  std::string key;
  encode(call, key);
  std::unique_ptr<Callee>& callee = callees_[key];
  if (!callee) {
    callee = std::holds_alternative<ApiCall>(call.target)
                 ? makeApiCallee(call, *this, context.terms())
                 : makeEndpointCallee(call, *this, context);
  }
  return *callee;
}

}  // namespace trivium::rt
