// Planning for data of which only a summary is at hand.

#include <algorithm>

#include "codegen/sql/program.h"
#include "driver/database/database_state.h"
#include "driver/entail/data_facts.h"
#include "driver/entail/owl/expansion.h"
#include "driver/entail/technique.h"
#include "driver/query/planning.h"
#include "driver/query/translate.h"
#include "driver/typed_errors.h"
#include "ir/entail/default_graph.h"
#include "ir/entail/reformulate.h"
#include "ir/entail/vocabulary.h"
#include "ir/terms.h"

namespace trivium {
namespace {

class SummaryStatistics final : public ir::Statistics {
 public:
  explicit SummaryStatistics(const DataSummary& data) : data_(data) {}

  ir::ScanStatistics estimate(const ir::Scan& scan) const override {
    ir::ScanStatistics sum{0, {0, 0, 0, 1}};
    const Term* predicate = std::get_if<Term>(&scan.predicate);
    for (const DataSummary::Predicate& each : data_.predicates) {
      if (each.isInNamedGraphs != scan.graph.has_value() ||
          (predicate && predicate->text() != each.term))
        continue;
      const auto subjects = static_cast<double>(std::max<uint64_t>(1, each.subjects));
      const auto objects = static_cast<double>(std::max<uint64_t>(1, each.objects));
      sum.rows += static_cast<double>(each.triples) /
                  (std::holds_alternative<Term>(scan.subject) ? subjects : 1) /
                  (std::holds_alternative<Term>(scan.object) ? objects : 1);
      sum.distinct = {sum.distinct[0] + subjects, sum.distinct[1] + 1, sum.distinct[2] + objects,
                      1};
    }
    return sum;
  }
  bool isCertainlyEmpty(const ir::Scan& scan) const override { return estimate(scan).rows == 0; }
  bool indexesTripleTerms() const override { return false; }

 private:
  const DataSummary& data_;
};

/// Exact for the schema. Of the other predicates it knows only that they occur.
class SummaryFacts final : public ir::rdfs::GraphFacts {
 public:
  SummaryFacts(const DataSummary& data, const rt::Dataset& schema,
               const ir::rdfs::GraphList& graphs)
      : schema_(schema, graphs) {
    for (const DataSummary::Predicate& each : data.predicates)
      predicates_.insert(Term::fromText(each.term));
  }

  bool isPlain() const override { return schema_.isPlain(); }
  ir::rdfs::KnownTerms predicates() const override {
    return predicates_.size() <= ir::rdfs::kMostKnownTerms ? std::optional(predicates_)
                                                           : std::nullopt;
  }
  bool mayHave(const Term& predicate, const std::optional<Term>& object) const override {
    return isOfSchema(predicate) && !isBlank(object) ? schema_.mayHave(predicate, object)
                                                     : predicates_.contains(predicate);
  }
  /// The copy of the schema has other labels for its blank nodes than the data.
  ir::rdfs::KnownTerms subjectsOf(const Term& predicate,
                                  const std::optional<Term>& object) const override {
    if (!isOfSchema(predicate) || isBlank(object)) return std::nullopt;
    const ir::rdfs::KnownTerms subjects = schema_.subjectsOf(predicate, object);
    return subjects && std::ranges::any_of(*subjects, isBlank) ? std::nullopt : subjects;
  }

 private:
  static bool isBlank(const std::optional<Term>& term) { return term && term->view().isBlank(); }
  static bool isOfSchema(const Term& predicate) {
    return std::ranges::count(ir::rdfs::builtIns().ofSchema, predicate) > 0;
  }

  DataFacts schema_;
  std::set<Term> predicates_;
};

}  // namespace

std::string sqlProgram(const Source& source, QueryOptions options, const DataSummary& data,
                       const SqlOptions& sql, ExplainFormat format) {
  return blaming<QueryError>([&] {
    const frontend::Lowered lowered = translate(source, options, data.prefixes);
    ir::Query query = lowered.query;
    query.plan = ir::mapTerms(
        query.plan, [&](const Term& term) { return substituted(term, lowered.arguments); });
    const Entailment entailment =
        requestedEntailment(options, source, lowered).value_or(Entailment::None);
    if (entailment == Entailment::Owl2Rl) owl::refuseWithoutJit("Spark");
    if (entailment != Entailment::None) {
      if (ir::mergesAllGraphs(query.plan))
        throw Error({.message = "Spark cannot entail the merge of all graphs",
                     .help = "name the graphs one by one"});
      const Database schema({{.path = "<schema>", .syntax = "nq", .content = data.schema}}, 1);
      const DatabaseState::Version triples = DatabaseState::of(schema)->current();
      const auto factsOf = [&](const ir::rdfs::GraphList& graphs) {
        return std::make_unique<SummaryFacts>(data, *triples, graphs);
      };
      query = ir::rdfs::reformulate(query, factsOf, ir::rdfs::Reach::All).query;
    }
    const SummaryStatistics statistics(data);
    const sql::Program program = sql::translate(optimizedForSql(query, statistics, options),
                                                statistics, sql, data.reductions);
    return format == ExplainFormat::Json ? sql::asJson(program, lowered.prefixes, lowered.warnings)
                                         : sql::asText(program);
  });
}

}  // namespace trivium
