// Finds the look-ups, terms and groups that a long loop can prepare for, several rows at a time.

#include <algorithm>

#include "plan/refine/refine.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

/// The register that a look-up fills from the second column of its source, if any.
const Register* secondColumnOf(const Lookup& lookup) {
  if (lookup.keys.size() > 1 || lookup.keys.size() + lookup.outputs.size() < 2) return nullptr;
  return &lookup.outputs[1 - lookup.keys.size()];
}

void noteGroups(Chain& chain, Register key, ResourceId array, const Program& program) {
  for (size_t at = chain.size(); at-- > 0;) {
    if (std::ranges::count(registersSetBy(chain[at]), key) == 0) continue;
    if (const auto* compute = std::get_if<Compute>(&chain[at])) {
      if (!compute->value.getIf<ir::Var>()) return;
      key = *compute->value.getIf<ir::Var>();
      continue;
    }
    if (auto* branch = std::get_if<Branch>(&chain[at])) {
      const size_t position = std::ranges::find(branch->outputs, key) - branch->outputs.begin();
      for (Arm& arm : branch->arms) {
        if (const auto* result = arm.results[position].getIf<ir::Var>())
          noteGroups(arm.chain, *result, array, program);
      }
    }
    auto* lookup = std::get_if<Lookup>(&chain[at]);
    if (!lookup || lookup->keys.size() > 1 || !program.resources[lookup->source].isSorted()) return;
    const auto column = static_cast<uint32_t>(
        lookup->keys.size() + (std::ranges::find(lookup->outputs, key) - lookup->outputs.begin()));
    if (column > 0) lookup->groupsAhead = {array, column};
    return;
  }
}

void noteUse(const Expr& expr, const Register& term, TermUse asArgument, TermUse& use) {
  if (const auto* name = expr.getIf<Register>(); name && *name == term) {
    use.readsValue |= asArgument.readsValue;
    use.readsText |= asArgument.readsText;
  }
  const auto* applied = expr.getIf<ir::Call>();
  if (!applied) return;
  const Function function = applied->function;
  // Within a function on texts, STR reads no value either.
  const bool readsOnlyText =
      (takesTexts(function) && function != Function::StrStarts) ||
      (function == Function::Str && asArgument.readsText && !asArgument.readsValue);
  const bool readsValue = function >= Function::Equal && !readsOnlyText;
  const bool readsText =
      readsOnlyText ||
      (!isQuick(function) && !isArithmetic(function) && function != Function::EqualityKey &&
       (function < Function::Abs || function > Function::Seconds));
  for (const Expr& argument : applied->arguments)
    noteUse(argument, term, {readsValue, readsText}, use);
}

/// By the operators that a good part of so many rows reach.
TermUse useOf(const Register& term, std::span<const Operator> later, double rows,
              const Program& program, const Costs& costs) {
  TermUse use;
  forEachOperator(later, [&](const Operator& op) {
    const auto* compute = std::get_if<Compute>(&op);
    if (op.expectedRuns * costs.ratios.longLoop < rows) return;
    if (compute && compute->memo) {
      if (columnsOf(compute->value).contains(term)) use.memo = compute->memo;
      return;
    }
    for (const Expr& expr : expressionsOf(op)) noteUse(expr, term, {}, use);
    const auto* fold = std::get_if<Fold>(&op);
    for (size_t i = 0; fold && i < fold->contributions.size(); ++i) {
      const auto& groups = std::get<resource::Groups>(program.resources[fold->groups].kind);
      const Reducer reducer = groups.accumulators[i].reducer;
      if (const std::optional<Expr>& input = fold->contributions[i].input)
        noteUse(*input, term,
                {reducer != Reducer::Count && reducer != Reducer::Sample, concatenates(reducer)},
                use);
    }
  });
  return use;
}

/// Whether a good part of so many rows take the term into the result.
bool isWritten(const Register& term, const Operator& last, double rows, const Program& program,
               const Costs& costs) {
  const auto* append = std::get_if<Append>(&last);
  return append && program.resources[append->target].is<resource::Output>() &&
         last.expectedRuns >= rows * costs.guesses.rarelyFails &&
         std::ranges::count(append->row, ir::column(term)) > 0;
}

/// `inOrder` has the registers that take the keys of a sorted source one after another. A look-up
/// by one of them reads its rows one after another too.
void noteTermsAhead(std::span<Operator> chain, ir::VarSet inOrder, Program& program,
                    const Costs& costs) {
  for (size_t at = 0; at < chain.size(); ++at) {
    if (auto* optional = std::get_if<Fallback>(&chain[at]))
      noteTermsAhead(optional->attempt.chain, inOrder, program, costs);
    auto* lookup = std::get_if<Lookup>(&chain[at]);
    if (!lookup || !program.resources[lookup->source].isSorted() || lookup->outputs.empty())
      continue;
    const std::span<const Operator> later = chain.subspan(at + 1);
    const double rows = chain[at].expectedRuns * lookup->estimatedRows;
    const auto useIn = [&](const Register& name) {
      const bool isTerm = !name.empty() && program.registers.typeOf(name).type == Type::Term;
      return isTerm ? useOf(name, later, rows, program, costs) : TermUse();
    };
    const auto* key = lookup->keys.empty() ? nullptr : lookup->keys.front().getIf<Register>();
    const bool followsScan = key && inOrder.contains(*key);
    if (lookup->keys.empty()) inOrder.insert(lookup->outputs.front());
    if (rows < costs.thresholds.moreCode ||
        (!followsScan && lookup->estimatedRows < costs.thresholds.smallRelation))
      continue;
    for (size_t i = 0; i < lookup->outputs.size(); ++i) {
      const auto column = static_cast<uint32_t>(lookup->keys.size() + i);
      TermUse use = useIn(lookup->outputs[i]);
      const auto* screen =
          lookup->screen ? &std::get<resource::Screen>(program.resources[*lookup->screen].kind)
                         : nullptr;
      const bool isScreened = screen && screen->column == column;
      if (column > 0 && (use.readsText || use.memo || (use.readsValue && !isScreened)))
        lookup->termsAhead.push_back({column, use});
      use.readsText |= isWritten(lookup->outputs[i], chain.back(), rows, program, costs);
      if ((use.readsValue || use.readsText) &&
          program.resources[lookup->source].is<resource::Triples>())
        program.scannedTerms.push_back({lookup->source, column, use});
    }
  }
}

std::vector<Prefetch> lookupsOf(const Register& term, std::span<const Operator> later,
                                const Program& program, const Costs& costs) {
  std::vector<Prefetch> found;
  const auto note = [&](const Lookup& lookup) {
    const Resource& source = program.resources[lookup.source];
    if (!source.isSorted() || source.layout.size() < 2 ||
        lookup.keys != std::vector{ir::column(term)})
      return;
    found.push_back({lookup.source});
    // The first row of a longer range says little about what comes next.
    if (const Register* next = secondColumnOf(lookup);
        next && lookup.estimatedRows <= costs.ratios.narrowStep) {
      found.back().then = lookupsOf(*next, later, program, costs);
      if (source.layout[1] == Type::Term) found.back().use = useOf(*next, later, 0, program, costs);
    }
  };
  for (const Operator& op : later) {
    if (const auto* lookup = std::get_if<Lookup>(&op)) note(*lookup);
    if (const auto* merge = std::get_if<Merge>(&op)) note(merge->sides.front().terms);
  }
  return found;
}

void prefetchInLoops(std::span<Operator> chain, const Program& program, const Costs& costs) {
  for (size_t at = 0; at < chain.size(); ++at) {
    auto* lookup = std::get_if<Lookup>(&chain[at]);
    const Register* term = lookup ? secondColumnOf(*lookup) : nullptr;
    if (term && program.resources[lookup->source].isSorted() &&
        lookup->estimatedRows >= costs.ratios.longLoop &&
        chain[at].expectedRuns * lookup->estimatedRows >= costs.thresholds.worthFetching)
      lookup->prefetches = lookupsOf(*term, chain.subspan(at + 1), program, costs);
  }
}

/// A narrow search has no queue to look ahead in.
void noteNarrowSearches(Chain& chain, const Costs& costs) {
  for (Operator& op : chain) {
    for (Chain* nested : chainsOf(op)) noteNarrowSearches(*nested, costs);
    auto* search = std::get_if<Search>(&op);
    if (!search || search->step.chain.size() != 1) continue;
    const auto* edges = std::get_if<Lookup>(&search->step.chain.front());
    search->isNarrow = edges && edges->estimatedRows < costs.ratios.narrowStep;
  }
}

bool stopsEarly(const Operator& op) {
  const auto* limit = std::get_if<Limit>(&op);
  return limit && limit->limit && limit->per.empty();
}

}  // namespace

void prefetchLookups(Program& program, const Options& options) {
  for (Pipeline& pipeline : program.pipelines) {
    noteNarrowSearches(pipeline.chain, options.costs);
    if (std::ranges::none_of(pipeline.chain, stopsEarly))
      prefetchInLoops(pipeline.chain, program, options.costs);
  }
}

void prefetchTerms(Program& program, const Options& options) {
  for (Pipeline& pipeline : program.pipelines) {
    if (std::ranges::none_of(pipeline.chain, stopsEarly))
      noteTermsAhead(pipeline.chain, {}, program, options.costs);
  }
}

void prefetchGroups(Program& program, const Options& /*options*/) {
  for (Pipeline& pipeline : program.pipelines) {
    const auto* fold = std::get_if<Fold>(&pipeline.chain.back());
    if (!fold || fold->contributions.empty()) continue;
    const auto array = std::get<resource::Groups>(program.resources[fold->groups].kind).array;
    if (const auto* key = array ? fold->keys.front().getIf<ir::Var>() : nullptr)
      noteGroups(pipeline.chain, *key, *array, program);
  }
}

}  // namespace trivium::plan
