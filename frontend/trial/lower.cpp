#include "frontend/trial/lower.h"

#include <algorithm>
#include <map>

#include "frontend/trial/kept.h"
#include "frontend/trial/operators.h"
#include "support/overloaded.h"

namespace trivium::frontend::trial {
namespace {

/// How much of a relation the result depends on.
enum class Need { Nothing, Triples, Words };

/// A relation that a definition reads, and whether its words go into the definition's own.
struct Use {
  RelationId relation;
  bool feedsWords;
};

bool mentions(const Word& word, const Side& side) {
  return std::ranges::count(word, side.word) > 0;
}

std::vector<Use> usesOf(const Definition& definition) {
  using Uses = std::vector<Use>;
  return std::visit(
      Overloaded{[](const InputGraph&) { return Uses{}; },
                 [](const KeptRelation&) { return Uses{}; },
                 [](const Select& select) {
                   Uses uses = {{select.left, mentions(select.rule.word, kLeft)}};
                   if (select.right)
                     uses.push_back({*select.right, mentions(select.rule.word, kRight)});
                   return uses;
                 },
                 [](const Closure& closure) {
                   const Word& word = closure.rule.word;
                   return Uses{{closure.base, closure.levels.least == 0 || mentions(word, kLeft) ||
                                                  mentions(word, kRight)}};
                 },
                 [](const SetOperation& operation) {
                   const std::optional<Word>& word = operation.word;
                   const bool keepsRight = operation.kind != SetOperation::Kind::Minus;
                   return Uses{{operation.left, !word || mentions(*word, kLeft)},
                               {operation.right, keepsRight && (!word || mentions(*word, kRight))}};
                 },
                 [](const Triples& triples) { return Uses{{triples.source, false}}; },
                 [](const RdfMapping& mapping) { return Uses{{mapping.source, true}}; }},
      definition.form);
}

/// Gives each definition that the result needs a Let, and words only if something reads them.
class ProgramLowering {
 public:
  explicit ProgramLowering(const Program& program)
      : program_(program), needs_(program.definitions.size(), Need::Nothing) {
    need(program.result, /*withWords=*/true);
    for (RelationId id = program.result; id > 0; --id) {
      if (needs_[id] == Need::Nothing) continue;
      for (const Use& use : usesOf(program.definitions[id]))
        need(use.relation, readsWords(id, use));
    }
  }

  Plan lower() {
    std::vector<PlanFunction> definitions;
    for (RelationId id = 0; id < program_.result; ++id) {
      if (needs_[id] == Need::Nothing) continue;
      const Plan value = planOf(id);
      if (value.size() == 1) {
        relations_.emplace(id, value);
        continue;
      }
      std::vector<Var> columns(kStored.triple.begin(), kStored.triple.end());
      if (needs_[id] == Need::Words) columns.push_back(kStored.word);
      relations_.emplace(id, define("relation", value, columns, definitions));
    }
    return enclosed(definitions, planOf(program_.result));
  }

 private:
  void need(RelationId id, bool withWords) {
    const bool hasWords = withWords && program_.definitions[id].hasProvenance;
    needs_[id] = std::max(needs_[id], hasWords ? Need::Words : Need::Triples);
  }

  bool readsWords(RelationId reader, const Use& use) const {
    return use.feedsWords &&
           (needs_[reader] == Need::Words ||
            std::holds_alternative<RdfMapping>(program_.definitions[reader].form));
  }

  /// If all that reads a relation is a selection that compares two of its positions. The optimiser
  /// can move a comparison with a constant into a closure, but not such a one.
  const Rule* onlySelectionOf(RelationId id) const {
    std::vector<const Definition*> readers;
    for (RelationId other = id + 1; other <= program_.result; ++other) {
      const Definition& each = program_.definitions[other];
      if (needs_[other] != Need::Nothing &&
          std::ranges::count(usesOf(each), id, &Use::relation) > 0)
        readers.push_back(&each);
    }
    const auto* select =
        readers.size() == 1 ? std::get_if<Select>(&readers.front()->form) : nullptr;
    const auto comparesPositions = [](const Expr& condition) {
      return ir::columnsOf(condition).size() > 1;
    };
    return select && !select->right &&
                   std::ranges::any_of(select->rule.conditions, comparesPositions)
               ? &select->rule
               : nullptr;
  }

  Plan planOf(RelationId id) const {
    const Definition& definition = program_.definitions[id];
    std::vector<Plan> operands;
    for (const Use& use : usesOf(definition)) {
      const Plan& relation = relations_.at(use.relation);
      operands.push_back(readsWords(id, use) ? relation : without(relation, kStored.word));
    }
    const bool buildsWords = needs_[id] == Need::Words;
    return std::visit(
        Overloaded{[](const InputGraph&) {
                     return Plan(ir::Scan{kStored.triple[0], kStored.triple[1], kStored.triple[2]});
                   },
                   [&](const KeptRelation& kept) { return readKept(kept.name, buildsWords); },
                   [&](const Select& select) {
                     const auto right = select.right ? std::optional(operands[1]) : std::nullopt;
                     return lowerSelect(select.rule, operands[0], right, buildsWords);
                   },
                   [&](const Closure& closure) {
                     const Rule* later = buildsWords ? onlySelectionOf(id) : nullptr;
                     const Plan& base = operands[0];
                     return lowerClosure(
                         closure,
                         later ? startsOfSurvivors(closure, base, later->conditions) : base, base,
                         buildsWords);
                   },
                   [&](const SetOperation& operation) {
                     return lowerSetOperation(operation, operands[0], operands[1], buildsWords);
                   },
                   [&](const Triples&) { return operands[0]; },
                   [&](const RdfMapping&) { return lowerRdfMapping(operands[0]); }},
        definition.form);
  }

  const Program& program_;
  std::vector<Need> needs_;
  std::map<RelationId, Plan> relations_;
};

}  // namespace

ir::Query lower(Program program, bool wantsTriples) {
  if (wantsTriples && program.definitions[program.result].hasProvenance) {
    program.definitions.push_back({RdfMapping{program.result}});
    program.result = program.definitions.size() - 1;
  }
  ir::Query query{ProgramLowering(program).lower(),
                  wantsTriples ? ResultForm::Triples : ResultForm::Solutions};
  for (const Var& name : kStored.triple) query.outputs.push_back({name, name});
  if (query.plan.schema().has(kStored.word)) query.outputs.push_back({kStored.word, kStored.word});
  return query;
}

}  // namespace trivium::frontend::trial
