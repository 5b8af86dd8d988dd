#include <algorithm>

#include "plan/refine/refine.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

/// Whether a repeated row would cost these operators more than several tests for repeats do.
bool multipliesMuch(std::span<const Operator> chain, const Costs& costs) {
  const auto* first = std::get_if<Lookup>(&chain.front());
  return !first || first->estimatedRows >= costs.ratios.repeatsMultiply ||
         std::ranges::any_of(chain.subspan(1), isLoop);
}

class Deduplicator {
 public:
  Deduplicator(Program& program, const Costs& costs) : program_(program), costs_(costs) {}

  /// Finds the searches at any depth.
  void visit(Chain& chain) {
    for (Operator& op : chain) {
      for (Chain* nested : chainsOf(op)) visit(*nested);
      if (auto* search = std::get_if<Search>(&op))
        dedupe(search->step.chain, search->step.results, {search->row.begin(), search->row.end()},
               &search->passed);
    }
  }

  /// Only the set of `results` matters. The registers in `varying` differ from one run of the chain
  /// to the next. If there is a `lasting`, it takes the sets that may span all those runs.
  void dedupe(Chain& chain, const std::vector<Expr>& results, const ir::VarSet& varying,
              std::vector<ResourceId>* lasting) {
    if (!isRepeatable(chain)) return;
    if (auto* branch =
            chain.size() == 1 && lasting ? std::get_if<Branch>(&chain.front()) : nullptr) {
      const ir::VarSet outside = registersNeededBy({}, results);
      if (std::ranges::any_of(varying,
                              [&](const Register& name) { return outside.contains(name); }))
        return;
      for (Arm& arm : branch->arms) dedupe(arm.chain, arm.results, varying, lasting);
    }
    for (size_t cut = 1; cut < chain.size(); ++cut) {
      if (isLoop(chain[cut]) && !registersSetBy(chain[cut]).empty())
        cut += dedupeBefore(cut, chain, results, varying, lasting);
    }
  }

 private:
  /// Returns the number of operators that it added.
  size_t dedupeBefore(size_t cut, Chain& chain, const std::vector<Expr>& results,
                      const ir::VarSet& varying, std::vector<ResourceId>* lasting) {
    const ir::VarSet live = registersNeededBy(std::span(chain).subspan(cut), results);
    const auto liveOf = [&](ir::VarSet names) {
      std::erase_if(names, [&](const Register& name) { return !live.contains(name); });
      return names;
    };
    // The operators from `scope` to `cut` leave one term, and forget at least one other.
    std::optional<Register> term;
    bool forgets = false;
    size_t scope = cut;
    for (; scope > 0; --scope) {
      const Operator& op = chain[scope - 1];
      const ir::VarSet set = registersSetBy(op);
      const ir::VarSet kept = liveOf(set);
      if (!kept.empty() && (term || kept.size() > 1 || !std::holds_alternative<Lookup>(op))) break;
      if (!kept.empty()) term = *kept.begin();
      forgets |= isLoop(op) && kept.size() < set.size();
    }
    const bool spansRuns = scope == 0 && lasting && liveOf(varying).empty();
    // The first operator of a pipeline must stay the loop that threads share.
    if (!term || program_.registers.typeOf(*term).type != Type::Term || (!forgets && !spansRuns) ||
        (scope == 0 && !lasting))
      return 0;

    if (!spansRuns && !multipliesMuch(std::span(chain).subspan(cut), costs_)) return 0;

    const auto marks = static_cast<ResourceId>(program_.resources.size());
    program_.resources.push_back({resource::Marks{}, {Type::Term}});
    chain.insert(chain.begin() + static_cast<ptrdiff_t>(cut), Dedupe{marks, {ir::column(*term)}});
    if (spansRuns) {
      lasting->push_back(marks);
      return 1;
    }
    chain.insert(chain.begin() + static_cast<ptrdiff_t>(scope), Forget{marks});
    return 2;
  }

  Program& program_;
  const Costs& costs_;
};

}  // namespace

void dedupeBetweenJoins(Program& program, const Options& options) {
  Deduplicator deduplicator(program, options.costs);
  for (Pipeline& pipeline : program.pipelines) {
    deduplicator.visit(pipeline.chain);
    const auto* append = std::get_if<Append>(&pipeline.chain.back());
    if (!append || pipeline.source != 0U) continue;
    const Resource& target = program.resources[append->target];
    if (!target.is<resource::Pairs>() && !target.is<resource::Growing>() &&
        !target.is<resource::Frontier>())
      continue;
    Operator last = std::move(pipeline.chain.back());
    pipeline.chain.pop_back();
    deduplicator.dedupe(pipeline.chain, std::get<Append>(last).row, {}, nullptr);
    pipeline.chain.push_back(std::move(last));
  }
}

}  // namespace trivium::plan
