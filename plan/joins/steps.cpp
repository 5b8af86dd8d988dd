#include "plan/joins/steps.h"

#include <algorithm>

#include "plan/choose/storing.h"
#include "plan/choose/traits.h"

namespace trivium::plan {

using namespace ir;

JoinSteps::JoinSteps(Chooser& chooser, choice::Join::Method method, const VarSet& start, Site site)
    : site(site), chooser_(chooser), join_{method, start}, traits_(traitsAtStart(start)) {}

void JoinSteps::add(choice::JoinStep step) {
  step.calls = site.calls;
  addStep(traits_, join_.steps.emplace_back(std::move(step)));
  site.opensPipeline &= traits_.isFree;
}

void JoinSteps::loopOver(Decision input) {
  const double rows = input.rows;
  add({choice::Loop{std::move(input)}});
  site.calls = rows;
}

void JoinSteps::loopOver(const Plan& input, const VarSet& together) {
  Request request{.site = site, .together = together};
  std::optional<Var> uncertain;
  for (const auto& [name, cell] : input.schema()) {
    const Column* known = row().find(name);
    if (!known || cell.nullable) continue;
    if (known->cell.nullable) {
      uncertain = std::max(name, uncertain.value_or(name));
    } else {
      request.given.insert(name);
      // Making a term of the cell takes an operator.
      request.site.opensPipeline &= known->cell.type == Type::Term;
    }
  }
  if (!uncertain || !request.given.empty() || input.isVolatile())
    return loopOver(chooseInPlaceOrStored(chooser_, input, request));
  // A cell that may be unbound is still the best key there is, in the rows where it is bound.
  add({choice::Split{*uncertain,
                     chooseInPlaceOrStored(chooser_, input, {site.nested(), {*uncertain}}),
                     chooseInPlaceOrStored(chooser_, input, {site.nested()})}});
}

Decision JoinSteps::finish(const Request& request) && {
  Decision decision = chooser_.decide(std::move(join_), request);
  decision.rows = site.calls;
  return decision;
}

Decision chooseCompatible(Chooser& chooser, const Plan& plan, VarSet known, Site site) {
  std::erase_if(known, [&](const Var& name) { return !plan.schema().has(name); });
  if (std::ranges::all_of(known, [&](const Var& name) { return plan.schema().binds(name); }))
    return chooseInPlaceOrStored(chooser, plan, {site, known});
  JoinSteps join(chooser, choice::Join::Method::Pairwise, known, site);
  join.loopOver(plan, {});
  return std::move(join).finish({site, known});
}

}  // namespace trivium::plan
