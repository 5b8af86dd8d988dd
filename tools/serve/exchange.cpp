#include "tools/serve/exchange.h"

#include <fmt/chrono.h>

#include <cstdio>

#include "support/text.h"
#include "support/url.h"
#include "tools/console/console.h"

namespace trivium::serve {
namespace {

constexpr size_t kMostHeldBack = size_t{128} << 10;
constexpr size_t kLongestInLog = 160;

std::string forLog(std::string_view text) {
  return printable(text.substr(0, std::min(kLongestInLog, text.find('\n'))));
}

}  // namespace

void Exchange::reply(unsigned status, std::string_view type, std::string_view body) {
  status_ = status;
  bytes_ = body.size();
  if (!type.empty()) headers["Content-Type"] = type;
  connection_.send(status, headers, body);
}

void Exchange::replyChanged(unsigned status, const ChangeCounts& counts,
                            const std::vector<Diagnostic>& warnings) {
  outcome = fmt::format("updated: {} added, {} removed", counts.added, counts.removed);
  headers["Trivium-Added"] = std::to_string(counts.added);
  headers["Trivium-Removed"] = std::to_string(counts.removed);
  addWarnings(warnings);
  reply(status, "", "");
}

void Exchange::addWarnings(const std::vector<Diagnostic>& warnings) {
  constexpr size_t kLongestHeader = 2000;
  if (warnings.empty() || cli::isSilenced(warnings.front())) return;
  headers["Trivium-Warning"] =
      percentEncoded(warnings.front().message.substr(0, kLongestHeader / 3));
  outcome += "; warning: " + warnings.front().message;
}

void Exchange::stream(std::string_view piece, const RunControl& control) {
  const auto check = [&] { control.throwIfCancelled(); };
  check();
  bytes_ += piece.size();
  if (connection_.hasBegun()) return connection_.write(piece, check);
  heldBack_ += piece;
  if (heldBack_.size() < kMostHeldBack) return;
  status_ = 200;
  connection_.begin(headers);
  connection_.write(std::exchange(heldBack_, {}), check);
}

void Exchange::endStream() {
  connection_.hasBegun() ? connection_.end() : reply(200, "", heldBack_);
}

void Exchange::fail(unsigned status, std::string_view text) {
  outcome = (connection_.hasBegun() ? "broken off: " : "") + std::string(text);
  if (connection_.hasBegun()) return;
  headers.erase("Content-Disposition");
  if (status == 503) headers["Retry-After"] = "1";
  if (status == 401) headers["WWW-Authenticate"] = "Bearer";
  if (partialJson) return reply(status, "application/json", *partialJson);
  reply(status, "text/plain; charset=utf-8", text);
}

/// Without the query string and the headers, which may hold secrets.
void Exchange::log() const {
  const std::chrono::duration<double, std::milli> spent = std::chrono::steady_clock::now() - start_;
  const std::string line =
      fmt::format("{:%FT%TZ} {} {} {} {} {} B {:.1f} ms{}{}\n", fmt::gmtime(std::time(nullptr)),
                  connection_.peer(), forLog(request.method), forLog(request.path),
                  status_ > 0 ? std::to_string(status_) : "-", bytes_, spent.count(),
                  outcome.empty() ? "" : " ", forLog(outcome));
  std::fputs(line.c_str(), stderr);
}

}  // namespace trivium::serve
