#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "frontend/common/reporter.h"
#include "frontend/trial/relations.h"

namespace trivium::frontend::trial {

/// What the relation names of a program stand for, statement by statement.
class Scope {
 public:
  static constexpr RelationId kInputGraph = 0;

  /// `targets` are all the names that the program binds. Any other is one of `earlier`, which must
  /// outlive this, or else the input graph.
  Scope(Reporter& reporter, const std::vector<Span>& targets, const Relations& earlier);

  RelationId read(Span name);
  /// Whether the name stands for a relation, or has lost it in this program.
  bool isKnown(Span name) const;
  /// Lets it stand for what the data has under that name, up to the end of this program.
  void adopt(Span name, RelationId relation);
  /// Whether the name is the input graph because nothing assigns it.
  bool isInput(Span name) const { return !bindings_.contains(reporter_.text(name)); }
  /// Like `read`, for a `statement` that cannot work on the input graph.
  RelationId readBound(Span name, std::string_view statement);

  /// Binds the name, if there is one, and makes it the program's result so far.
  void bind(std::optional<Span> name, RelationId relation);
  /// Changes what a bound name stands for, but not which name is the result.
  void replace(Span name, RelationId relation);
  void drop(Span name);

  /// Call it once, after the last statement, which ends at `end`.
  RelationId finish(Span end);
  /// In place of `finish`, where no result is needed.
  void warnOfSeveralInputs();
  /// In place of `finish`, where more statements may follow.
  Sequel leave(std::vector<Definition> definitions);

 private:
  struct Binding {
    Span firstBound;
    std::optional<RelationId> relation;
    std::optional<Span> dropped;
    bool wasDroppedEarlier = false;
    std::optional<RelationId> adopted;
  };

  std::vector<std::string> boundNames() const;
  std::string likelyMeaning(Span input) const;
  void warnOfNewInput(Span input);

  Reporter& reporter_;
  const Relations& earlier_;
  /// A statement without a name binds the empty one.
  std::map<std::string_view, Binding> bindings_;
  std::optional<std::string_view> result_;
  std::vector<Span> inputs_;
};

}  // namespace trivium::frontend::trial
