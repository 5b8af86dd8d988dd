#include "driver/entail/technique.h"

#include <fmt/core.h>

#include "driver/compile/sample_statistics.h"
#include "driver/entail/data_facts.h"
#include "driver/entail/owl/expansion.h"
#include "driver/query/planning.h"
#include "ir/entail/default_graph.h"
#include "ir/entail/merge.h"
#include "ir/entail/reformulate.h"
#include "ir/traverse.h"
#include "trivium/names.h"

namespace trivium {
namespace {

using ir::rdfs::Reach;
using ir::rdfs::Reformulation;
using Kind = Technique::Kind;

constexpr std::string_view kDirective = "# entail: ";

Reformulation reformulated(const ir::Query& query, const rt::Dataset& data, Reach reach) {
  const auto factsOf = [&](const ir::rdfs::GraphList& graphs) {
    return std::make_unique<DataFacts>(data, graphs);
  };
  return ir::rdfs::reformulate(query, factsOf, reach);
}

/// Optimising first brings constants to the scans, where they spare branches, and finds closures
/// while their edges are still scans. It would also hide a merge.
Reformulation bestReformulation(const ir::Query& query, const rt::Dataset& data,
                                const QueryOptions& options) {
  Reformulation direct = reformulated(query, data, Reach::All);
  if (direct.graphs.empty() || !options.optimize || ir::rdfs::hasMerge(query.plan)) return direct;
  std::set<Term> emptyGraphs = seedGraphsOf(query.plan);
  std::erase_if(emptyGraphs, [&](const Term& graph) {
    return isParameter(graph) || !data.partitionsOf({true, graph}).empty();
  });
  const SampleStatistics provingLittle(data, {}, std::move(emptyGraphs));
  return reformulated(optimized(query, provingLittle, options), data, Reach::All);
}

/// A scan under a Distinct reads each of its values once.
double triplesScannedBy(const ir::Plan& plan, const ir::Statistics& statistics) {
  if (const auto* scan = plan.getIf<ir::Scan>()) return statistics.estimate(*scan).rows;
  const auto* unique = plan.getIf<ir::Distinct>();
  if (const auto* scan = unique ? unique->input.getIf<ir::Scan>() : nullptr;
      scan && std::holds_alternative<Term>(scan->predicate)) {
    const bool readsObjects = std::holds_alternative<ir::Ignored>(scan->subject);
    const ir::ScanStatistics counts = statistics.estimate(*scan);
    return std::min(counts.rows, counts.distinct[readsObjects ? 2 : 0]);
  }
  double sum = 0;
  for (const ir::Plan& child : ir::childrenOf(plan.node()))
    sum += triplesScannedBy(child, statistics);
  return sum;
}

double triplesScannedBy(const Reformulation& reformulation, const rt::Dataset& data) {
  double sum = 0;
  for (const ir::Plan& plan : reformulation.replacements)
    sum += triplesScannedBy(plan, DataStatistics(data));
  return sum;
}

/// About one for each that the most general pattern scans beyond the stated triples.
double triplesWrittenBySaturation(const rt::Dataset& data) {
  double sum = 0;
  for (const auto& graph : {std::optional<ir::Operand>(), std::optional<ir::Operand>("g")}) {
    const ir::Plan everything(ir::Scan{"s", "p", "o", graph});
    sum += triplesScannedBy(reformulated({everything}, data, Reach::All), data) -
           triplesScannedBy(everything, DataStatistics(data));
  }
  return sum;
}

bool readsGraphThatIsNotPlain(const Reformulation& reformulation, const rt::Dataset& data) {
  return reformulation.hasFixpoint &&
         std::ranges::any_of(reformulation.graphs, [&](const ir::rdfs::GraphList& graphs) {
           return graphs.size() <= 1 && !DataFacts(data, graphs).isPlain();
         });
}

bool isBeyondRdfs(const rt::KeptRules& kept) {
  return kept.kind == rt::KeptRules::Kind::Owl2Rl || kept.kind == rt::KeptRules::Kind::Own;
}

Entailment entailmentOn(const rt::Dataset& data, std::optional<Entailment> requested) {
  const rt::KeptRules::Kind kept = data.keptRules()->kind;
  return requested.value_or(kept == rt::KeptRules::Kind::Rdfs     ? Entailment::Rdfs
                            : kept == rt::KeptRules::Kind::Owl2Rl ? Entailment::Owl2Rl
                                                                  : Entailment::None);
}

/// OWL 2 RL is kept for the default graph only.
bool readsKept(const ir::Query& query, const rt::Dataset& data,
               std::optional<Entailment> requested) {
  if (data.keptRules()->kind == rt::KeptRules::Kind::Own) return !requested;
  return data.keptRules()->kind == rt::KeptRules::Kind::Owl2Rl &&
         entailmentOn(data, requested) == Entailment::Owl2Rl &&
         owl::Scopes{.hasDefault = true}.covers(owl::scopesOf(query));
}

bool readsLastSaturation(const rt::Dataset& data, Entailment wanted) {
  return (wanted == Entailment::Rdfs || wanted == Entailment::RdfsSaturate) &&
         !isBeyondRdfs(*data.keptRules()) && data.lastSaturation();
}

}  // namespace

bool readsTriplesAsHeld(const ir::Query& query, const rt::Dataset& data,
                        std::optional<Entailment> entailment) {
  const Entailment wanted = entailmentOn(data, entailment);
  if (wanted != Entailment::None && ir::mergesAllGraphs(query.plan)) return false;
  return wanted == Entailment::None || readsKept(query, data, entailment) ||
         (readsLastSaturation(data, wanted) && !ir::rdfs::hasMerge(query.plan));
}

ir::Query withGraphsListed(ir::Query query, const rt::Dataset& data,
                           std::optional<Entailment> entailment) {
  constexpr size_t kMostMergedGraphs = 256;
  if (entailmentOn(data, entailment) == Entailment::None || !ir::mergesAllGraphs(query.plan))
    return query;
  ir::GraphNames all(1);
  for (const rt::TermId name : data.graphNames())
    all.emplace_back(Term::fromText(std::string(data.dictionary().text(name))));
  if (all.size() > kMostMergedGraphs) {
    throw Error({.message = fmt::format(
                     "under entailment the default graph can be a merge of at most {} graphs",
                     kMostMergedGraphs),
                 .help = "choose some with `--graph`, or load the triples into the default graph"},
                Failure::Limit);
  }
  query.plan = ir::withAllGraphsListed(query.plan, all);
  return query;
}

std::optional<Entailment> requestedEntailment(const QueryOptions& options, const Source& source,
                                              const frontend::Lowered& lowered,
                                              const rt::KeptRules& kept) {
  if (options.entailment) return options.entailment;
  for (const Entailment each : {Entailment::None, Entailment::RdfsSaturate, Entailment::Owl2Rl}) {
    if (options.language == Language::Ir && source.text.starts_with(directiveFor(each)))
      return each;
  }
  return lowered.prefersEntailment && !isBeyondRdfs(kept) ? std::optional(Entailment::Rdfs)
                                                          : std::nullopt;
}

std::string directiveFor(Entailment entailment) {
  const Names<Entailment> names = entailmentNames();
  return fmt::format(
      "{}{}", kDirective,
      std::ranges::find(names, entailment, &Names<Entailment>::value_type::second)->first);
}

Technique chooseTechnique(const ir::Query& query, const rt::Dataset& data,
                          const QueryOptions& options) {
  if (readsKept(query, data, options.entailment)) return {Kind::Kept, "the data keeps it", query};
  Entailment wanted = entailmentOn(data, options.entailment);
  if (wanted == Entailment::None) return {Kind::None, "", query};
  if (wanted == Entailment::Owl2Rl) return {Kind::OwlClosure, "it was asked for", query};
  const auto saturation = [&](std::string reason) {
    return Technique{Kind::Saturation, std::move(reason),
                     rewrittenFor(Kind::Saturation, query, data)};
  };
  // The saturated partitions are taken.
  if (isBeyondRdfs(*data.keptRules())) wanted = Entailment::RdfsReformulate;
  if (readsLastSaturation(data, wanted))
    return saturation(data.keepsSaturation() ? "the store holds it" : "an earlier query made it");
  if (wanted == Entailment::RdfsSaturate) return saturation("it was asked for");

  Reformulation reformulation = bestReformulation(query, data, options);
  std::string reason = "it was asked for";
  if (reformulation.graphs.empty()) {
    reason = "the schema affects no pattern";
  } else if (wanted == Entailment::Rdfs) {
    if (readsGraphThatIsNotPlain(reformulation, data))
      return saturation("the schema is about RDFS's own properties");
    const double scanned = triplesScannedBy(reformulation, data);
    const double written = triplesWrittenBySaturation(data);
    reason = fmt::format(
        "the rewritten patterns scan about {:.0f} triples, and a saturation writes "
        "about {:.0f}",
        scanned, written);
    if (scanned > written) return saturation(reason);
  }
  if (reformulation.hasFixpoint)
    reason += "; the schema is about RDFS's own properties, so the rules run as a fixpoint";
  return {Kind::Reformulation, std::move(reason), std::move(reformulation.query)};
}

ir::Query rewrittenFor(Kind kind, const ir::Query& query, const rt::Dataset& data) {
  if (kind == Kind::Saturation ? !ir::rdfs::hasMerge(query.plan) : kind != Kind::Reformulation)
    return query;
  // The stated triples tell how to rewrite a merge of saturated graphs too: it entails the same.
  return reformulated(query, data, kind == Kind::Saturation ? Reach::Merges : Reach::All).query;
}

}  // namespace trivium
