#pragma once

#include <map>
#include <vector>

#include "frontend/frontend.h"
#include "plan/program.h"

namespace trivium::explain {

/// Finds the part of a query that an operator came from, by the predicates, terms and variables
/// that both name. The query and the program must outlive it.
class Places {
 public:
  Places(const frontend::Lowered& query, const plan::Program& program);

  /// The parts that fit best, in the order of the text. An operator that names nothing itself, such
  /// as one that stores rows, has those of the loop before it.
  std::vector<Span> of(const plan::Operator& op) const;
  /// Those of the rows that go into a resource.
  std::vector<Span> of(ResourceId filled) const;
  Location locate(Span span) const;

 private:
  struct Clues;
  struct Setting {
    /// The nearest loop around it.
    const plan::Operator* loop = nullptr;
    bool isInSearch = false;
    /// What its pipeline writes to.
    ResourceId sink = 0;
  };

  void survey(const plan::Chain& chain, Setting setting);
  std::optional<Clues> cluesTo(const plan::Operator& op, size_t depth) const;
  std::optional<Clues> cluesTo(const plan::Lookup& op, size_t depth) const;
  std::optional<Clues> cluesToRowsOf(ResourceId filled, size_t depth) const;
  std::vector<Span> bestFor(const std::optional<Clues>& clues) const;

  const Source& source_;
  const plan::Program& program_;
  std::vector<frontend::PatternPlace> patterns_;
  std::map<const plan::Operator*, Setting> settings_;
  /// The last operator that writes to each resource.
  std::map<ResourceId, const plan::Operator*> writers_;
  /// What look-ups call the cells of each resource.
  std::map<ResourceId, std::set<std::string>> readAs_;
};

}  // namespace trivium::explain
