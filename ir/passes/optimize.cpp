#include "ir/passes/optimize.h"

#include <algorithm>
#include <array>
#include <span>
#include <stdexcept>
#include <utility>

#include "ir/passes/passes.h"
#include "ir/rename.h"

namespace trivium::ir {
namespace {

struct Pass {
  std::string_view name;
  Plan (*run)(const Plan&, const PassContext&);
};

constexpr std::array kTidying = {
    Pass{"index-triple-terms", indexTripleTerms},
    Pass{"fold-constants", foldConstants},
    Pass{"prune-empty", pruneEmpty},
    Pass{"inline-lets", inlineLets},
    Pass{"push-filters", pushFilters},
    Pass{"look-up-lists", lookUpLists},
    Pass{"prune-columns", pruneColumns},
    Pass{"merge-joins", mergeJoins},
    Pass{"drop-distinct", dropDistinct},
    Pass{"simplify-applies", simplifyApplies},
    Pass{"simplify-fixpoints", simplifyFixpoints},
    Pass{"split-by-constant", splitByConstant},
    Pass{"simplify-loops", simplifyLoops},
};

/// Each stage waits until those before it change nothing, as it looks for the forms they leave. A
/// closure is recognised by its seed being its edges, so restrictions go into the seed last.
constexpr std::array kRecursing = {Pass{"loops-to-fixpoints", loopsToFixpoints}};
constexpr std::array kLinearizing = {
    Pass{"split-by-predicate", splitByPredicate},  Pass{"split-by-reads", splitByReads},
    Pass{"unfold-members", unfoldMembers},         Pass{"absorb-stars", absorbStars},
    Pass{"linearize-closures", linearizeClosures}, Pass{"tabulate-arms", tabulateArms},
};
constexpr std::array kStandardizing = {Pass{"standardize-closures", standardizeClosures}};
constexpr std::array kDirecting = {
    Pass{"reverse-closures", reverseClosures},
    Pass{"push-into-fixpoints", pushIntoFixpoints},
};
constexpr std::array kNarrowing = {Pass{"keep-best-values", keepBestValues}};
/// By now each EXISTS that can restrict a seed has done so.
constexpr std::array kJoining = {Pass{"join-exists", joinExists}};
/// For what those have left. It runs once, as it would find its own copies to be demanded too.
constexpr std::array kDemanding = {Pass{"pass-demand", passDemand}};

/// A turn may move something by just one operator. A plan that takes more turns than this for each
/// of its operators is growing without end.
constexpr size_t kMostTurnsPerOperator = 20;

PassContext contextOf(const Query& query, const Statistics& statistics) {
  PassContext context{statistics, {}, query.form != ResultForm::Boolean};
  for (const Output& output : query.outputs) context.outputs.insert(output.column);
  return context;
}

std::vector<Pass> allPasses() {
  std::vector<Pass> passes;
  for (const std::span<const Pass> stage : std::initializer_list<std::span<const Pass>>{
           kTidying, kRecursing, kLinearizing, kStandardizing, kDirecting, kNarrowing, kJoining,
           kDemanding})
    passes.insert(passes.end(), stage.begin(), stage.end());
  return passes;
}

}  // namespace

std::vector<std::string> passNames() {
  std::vector<std::string> names;
  for (const Pass& pass : allPasses()) names.emplace_back(pass.name);
  return names;
}

Query optimize(Query query, const Statistics& statistics, const OptimizerOptions& options) {
  const PassContext context = contextOf(query, statistics);
  std::string shape = fingerprint(query.plan, {});
  const auto changes = [&](std::span<const Pass> stage) {
    const Plan before = query.plan;
    for (const Pass& pass : stage) {
      if (options.disabledPasses.contains(pass.name)) continue;
      query.plan = pass.run(query.plan, context);
      if (options.observe) options.observe(pass.name, query);
    }
    if (query.plan.identity() == before.identity()) return false;
    const std::string old = std::exchange(shape, fingerprint(query.plan, {}));
    return old != shape;
  };
  size_t mostTurns = kMostTurnsPerOperator * query.plan.size();
  std::set<std::tuple<size_t, bool, bool>> seen;
  for (bool isStandard = false, hasDemand = false; seen.size() < mostTurns;) {
    if (!seen.emplace(std::hash<std::string>()(shape), isStandard, hasDemand).second) break;
    if (changes(kTidying) || changes(kRecursing) || changes(kLinearizing)) continue;
    if (!std::exchange(isStandard, true) && changes(kStandardizing)) continue;
    if (changes(kDirecting) || changes(kNarrowing) || changes(kJoining)) continue;
    if (std::exchange(hasDemand, true) || !changes(kDemanding)) return query;
    mostTurns += kMostTurnsPerOperator * query.plan.size();
  }
  if (options.mustConverge) throw std::logic_error("the rewrites do not converge on\n" + shape);
  return query;
}

Query runPass(std::string_view name, Query query, const Statistics& statistics) {
  const std::vector<Pass> passes = allPasses();
  const auto pass = std::ranges::find(passes, name, &Pass::name);
  if (pass == passes.end())
    throw std::invalid_argument("there is no pass named " + std::string(name));
  query.plan = pass->run(query.plan, contextOf(query, statistics));
  return query;
}

}  // namespace trivium::ir
