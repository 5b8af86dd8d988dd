#pragma once

#include <span>
#include <string>
#include <vector>

#include "runtime/net/result_readers.h"
#include "runtime/net/services.h"

namespace trivium::rt {

/// A group of SPARQL without its braces: rows of VALUES, and a pattern that they are joined with.
struct RemoteGroup {
  /// Those of the rows. If there are none, there is no VALUES.
  std::span<const std::string> variables;
  std::span<const std::vector<std::string>> rows;
  std::string_view pattern;
  /// The variables in which two solutions for one of the rows can differ.
  std::span<const std::string> outputs;

  std::string text() const;
};

struct RemoteSolutions {
  std::vector<Solution> all;
  /// Of the answers that they came in, those with a blank node whose label holds there only.
  size_t answersWithLocalLabels = 0;
};

/// Whether the label of a blank node means the same in every answer of its endpoint.
bool hasLastingLabel(const Term& blank);

/// Gets all the solutions from an endpoint that may cut its answers short: it asks for fewer rows
/// of VALUES at once, and then in pages. Throws DataError or LimitError where that does not help.
class RemoteEndpoint {
 public:
  RemoteEndpoint(std::string url, Services& services, std::optional<Location> location)
      : url_(std::move(url)), services_(services), location_(std::move(location)) {}

  std::vector<RemoteSolutions> solve(std::span<const RemoteGroup> groups);
  [[noreturn]] void fail(const HttpAnswer& answer) const;

 private:
  struct Reply {
    /// Without its body.
    HttpAnswer answer;
    size_t bytes = 0;
    std::vector<Solution> solutions;
  };

  HttpRequest requestFor(const std::string& query) const;
  /// Throws unless it is whole or cut.
  Reply read(HttpAnswer answer) const;
  /// Throws unless the server has run the query to its end.
  Reply ask(const std::string& query);
  uint64_t count(const std::string& group);
  RemoteSolutions inHalves(const RemoteGroup& group);
  RemoteSolutions inPages(const RemoteGroup& group, const Reply& cut);

  std::string url_;
  Services& services_;
  std::optional<Location> location_;
};

}  // namespace trivium::rt
