#include "driver/update/templates.h"

#include <fmt/core.h>

#include <algorithm>

namespace trivium {
namespace {

using rt::Kind;
using rt::TermId;

enum class Purpose { Delete, Insert };

/// A place in a template, with its constant looked up once for all solutions.
struct Slot {
  const frontend::TemplateTerm* term;
  TermId constant = TermId::Unbound;
};

class Instantiator {
 public:
  Instantiator(const Solutions& solutions, rt::Dictionary& dictionary, size_t blanks)
      : solutions_(solutions), dictionary_(dictionary), blanks_(blanks) {}

  void run(const std::vector<frontend::QuadTemplate>& templates, Purpose purpose,
           rt::Changes& changes) {
    purpose_ = purpose;
    std::vector<std::array<Slot, 4>> quads;
    quads.reserve(templates.size());
    for (const auto& [triple, graph] : templates) {
      quads.push_back({{{&triple[0]}, {&triple[1]}, {&triple[2]}, {graph ? &*graph : nullptr}}});
    }
    for (row_ = 0; row_ < solutions_.size() && !quads.empty(); ++row_) {
      std::ranges::fill(blanks_, TermId::Unbound);
      for (std::array<Slot, 4>& slots : quads) {
        const std::optional<rt::Quad> quad = quadOf(slots);
        if (!quad) continue;
        purpose == Purpose::Insert ? changes.add(*quad) : changes.remove(*quad);
      }
    }
  }

 private:
  std::optional<rt::Quad> quadOf(std::array<Slot, 4>& slots) {
    const bool hasGraph = slots[3].term != nullptr;
    const rt::Quad quad{termOf(slots[0]), termOf(slots[1]), termOf(slots[2]),
                        hasGraph ? termOf(slots[3]) : TermId::Unbound};
    // N-Quads and TriG let a blank node name a graph, so a store may have such graphs.
    const bool isLegal = isNode(quad.subject) && kindOf(quad.predicate) == Kind::Iri &&
                         quad.object != TermId::Unbound && (!hasGraph || isNode(quad.graph));
    return isLegal ? std::optional(quad) : std::nullopt;
  }

  Kind kindOf(TermId term) const { return dictionary_.value(term).tag.kind; }
  bool isNode(TermId term) const { return rt::isNode(kindOf(term)); }

  TermId tripleTermOf(const frontend::TripleTemplate& triple) {
    std::array<TermId, 3> parts{};
    for (size_t at = 0; at < parts.size(); ++at) {
      const auto* constant = std::get_if<Term>(&triple.parts[at]);
      Slot slot{&triple.parts[at]};
      parts[at] = constant ? idOf(constant->text()) : termOf(slot);
    }
    if (!isNode(parts[0]) || kindOf(parts[1]) != Kind::Iri || parts[2] == TermId::Unbound)
      return TermId::Unbound;
    const auto textAt = [&](size_t at) { return TermView(dictionary_.text(parts[at])); };
    std::string text;
    appendTriple(text, textAt(0), textAt(1), textAt(2));
    return idOf(text);
  }

  TermId termOf(Slot& slot) {
    if (const auto* output = std::get_if<frontend::OutputNumber>(slot.term)) {
      const TermId term = solutions_.at(row_, output->number);
      const std::optional<std::string_view> made = solutions_.madeText(term);
      return made ? idOf(*made) : term;
    }
    if (const auto* blank = std::get_if<frontend::BlankNumber>(slot.term)) {
      TermId& node = blanks_[blank->number];
      if (node == TermId::Unbound) node = idOf(fmt::format("_:u{}", dictionary_.age()));
      return node;
    }
    if (const auto* triple =
            std::get_if<std::shared_ptr<const frontend::TripleTemplate>>(slot.term))
      return tripleTermOf(**triple);
    if (row_ == 0) slot.constant = idOf(std::get<Term>(*slot.term).text());
    return slot.constant;
  }

  /// No triple that could be deleted has a term that the dictionary lacks.
  TermId idOf(std::string_view text) {
    return purpose_ == Purpose::Insert ? dictionary_.intern(text) : dictionary_.find(text);
  }

  const Solutions& solutions_;
  rt::Dictionary& dictionary_;
  std::vector<TermId> blanks_;  ///< Of this solution.
  Purpose purpose_ = Purpose::Delete;
  size_t row_ = 0;
};

}  // namespace

rt::Changes instantiate(const frontend::Modification& modification, const Solutions& solutions,
                        rt::Dictionary& dictionary) {
  rt::Changes changes;
  Instantiator instantiator(solutions, dictionary, modification.blanks);
  instantiator.run(modification.deleted, Purpose::Delete, changes);
  instantiator.run(modification.inserted, Purpose::Insert, changes);
  return changes;
}

}  // namespace trivium
