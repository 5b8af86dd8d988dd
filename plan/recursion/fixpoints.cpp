#include "plan/recursion/fixpoints.h"

#include "ir/analysis/properties.h"
#include "ir/build.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// A body that is more than one Read gets the member's rows as a table.
std::optional<Decision> throughTable(Chooser& chooser, const Recursion& recursion,
                                     const Request& request) {
  const Fixpoint& op = recursion.op;
  if (soleRead(op)) return std::nullopt;
  const Member& member = op.members.front();
  const Plan rows(
      Fixpoint{op.members, op.maxRounds, read(member.relation, member.columns), op.derivesOnce});
  return chooser.choose(Plan(Let{member.relation.name, member.columns, rows, op.body}), request);
}

std::optional<Decision> fromOtherEnd(Chooser& chooser, const Recursion& recursion,
                                     const Request& request) {
  if (recursion.isCorrelated) return std::nullopt;
  if (const Reversal* reversal = chooser.properties.reversalFor(recursion.plan, request.given))
    return chooser.choose(reversal->plan, request);
  if (!request.standsAlone()) return std::nullopt;
  // Rows that should come together by their far end do so if the searches start there.
  const Reversal* reversal = chooser.properties.reversalFor(recursion.plan, request.together);
  if (!reversal || !reversal->isClosure) return std::nullopt;
  return chooser.choose(reversal->plan, request);
}

}  // namespace

Decision chooseFixpoint(Chooser& chooser, const Plan& plan, const Request& request) {
  const Fixpoint& op = *plan.getIf<Fixpoint>();
  const Plan members(Fixpoint{op.members, op.maxRounds, unit()});
  const Recursion recursion{plan, op, chooser.properties.linearForm(plan), members,
                            chooser.catalog.readsRow(members)};
  return firstOf<Recursion>(
      {asFrontier, inRounds, throughTable, fromOtherEnd, byMeeting, byWalking, bySearching},
      chooser, recursion, request);
}

}  // namespace trivium::plan
