#include "driver/sql/datalog_subset.h"

#include <fmt/core.h>

#include "frontend/datalog/traverse.h"
#include "support/overloaded.h"
#include "support/text.h"

namespace trivium {
namespace {

namespace dl = frontend::datalog;

class SubsetCheck {
 public:
  explicit SubsetCheck(const dl::Program& program) : program_(program) {}

  void check(const dl::Relation& relation) const {
    if (relation.isEquivalence) refuse("`eqrel`", relation.place);
    if (!relation.choiceKeys.empty()) refuse("`choice-domain`", relation.place);
    if (relation.sizeLimit) refuse("`.limitsize`", relation.place);
    for (const dl::Field& column : relation.columns) check(column.type, relation.place);
    for (const std::vector<dl::Term>& fact : relation.facts) check(fact, relation.place);
  }

  void check(const dl::Rule& rule) const {
    if (rule.dominator) refuse("subsumption", rule.place);
    check(rule.head, rule.place);
    check(rule.body, rule.place);
  }

 private:
  [[noreturn]] void refuse(std::string_view what, dl::Place place) const {
    throw Error({.message = fmt::format("{} is not supported on Spark", what),
                 .location = program_.locate(place),
                 .help = "run the program with the native engine"});
  }

  void check(dl::TypeId id, dl::Place place) const {
    const dl::Type& type = program_.types[id];
    if (type.kind == dl::Kind::Record) refuse(fmt::format("the record `{}`", type.name), place);
    if (type.kind == dl::Kind::Adt) refuse(fmt::format("the ADT `{}`", type.name), place);
  }

  void check(const dl::Term& term, dl::Place place) const {
    check(term.type, place);
    const auto* symbol = std::get_if<dl::Symbol>(&term.form);
    if (symbol && findMalformedUtf8(symbol->text)) refuse("a symbol that is not UTF-8", place);
    check(partsOf(term), place);
    const auto* call = std::get_if<dl::Call>(&term.form);
    if (!call) return;
    if (call->functor == dl::Functor::Ordinal) refuse("`ord`", call->place);
    if (call->functor == dl::Functor::Counter) refuse("`autoinc`", call->place);
    if (call->functor == dl::Functor::Reinterpret &&
        (term.type == dl::kSymbol || call->operands[0].type == dl::kSymbol))
      refuse("`as` between a symbol and a number", call->place);
  }

  void check(const std::vector<dl::Term>& terms, dl::Place place) const {
    for (const dl::Term& term : terms) check(term, place);
  }

  void check(const dl::Body& body, dl::Place place) const {
    const auto ofAtom = [&](const dl::Atom& atom) {
      for (const std::optional<dl::Term>& argument : atom.arguments) {
        if (argument) check(*argument, place);
      }
    };
    for (const dl::Literal& literal : body) {
      std::visit(Overloaded{ofAtom,
                            [&](const dl::Constraint& each) {
                              check(each.left, place);
                              check(each.right, place);
                            },
                            [&](const dl::Assignment& each) { check(each.value, place); },
                            [&](const dl::Unpack& each) { check(each.value, place); },
                            [&](const dl::Generator& each) { check(each.operands, place); },
                            [&](const dl::Aggregate& each) { check(each.body, place); }},
                 literal.form);
    }
  }

  const dl::Program& program_;
};

}  // namespace

void refuseWhatSparkLacks(const dl::Program& program) {
  const SubsetCheck subset(program);
  for (const dl::Stratum& stratum : program.strata) {
    for (const dl::RelationId id : stratum.relations) subset.check(program.relations[id]);
    for (const size_t rule : stratum.subsumptions) subset.check(program.rules[rule]);
    for (const size_t rule : stratum.rules) subset.check(program.rules[rule]);
  }
}

}  // namespace trivium
