#pragma once

// The first stage of planning. Whatever it can, it evaluates in place, for the row at hand; the
// rest it has computed by earlier statements, and looks up.

#include <map>
#include <span>
#include <stdexcept>

#include "plan/choose/catalog.h"
#include "plan/choose/request.h"
#include "plan/cost/model.h"
#include "plan/options.h"

namespace trivium::plan {

using choice::Decision;

/// What all strategies share. They are functions that take it.
struct Chooser {
  Chooser(const ir::Statistics& statistics, const Options& options)
      : options(options), costs(options.costs), model(statistics, costs) {}

  /// Given columns that the plan lacks are passed over.
  Decision choose(const ir::Plan& plan, Request request);
  /// Adds the traits. It expects one row for each call.
  Decision decide(choice::Node node, const Request& request) const;
  /// The rows that are expected of the plan, over all calls.
  double expectedRows(const ir::Plan& plan, const Request& request);
  const Size& size(const ir::Plan& plan) { return estimator.size(plan); }

  const Options& options;
  const Costs& costs;
  CostModel model;
  Properties& properties = model.properties;
  Estimator& estimator = model.estimator;
  Catalog catalog;
  /// Stored plans whose rows never change, by fingerprint, so that equal ones are computed once.
  std::map<std::string, Placed> shared;
  /// By identity: joins whose inputs stand in the order in which they are to be read.
  std::map<const void*, ir::Plan> ordered;
  /// By the name of a row at hand: the Apply whose input it comes from.
  std::map<ir::RelationName, ir::Apply> rowSources;
  /// The columns that counting ahead of a join has made. To join their groups with what asks for
  /// them would bring that join back.
  ir::VarSet countedAhead;
  /// The tables for whose rows the requests of calls have been announced.
  ir::RelationSet announced;
  /// How often a closure has been given the inputs before it as its seed. Turning such a fixpoint
  /// around takes them out again, so there has to be an end to it.
  size_t sharedSearches = 0;
};

/// One way to evaluate a `Subject`. It gives nothing where it does not apply or does not pay, and
/// has then changed nothing.
template <class Subject>
using Strategy = std::optional<Decision> (*)(Chooser&, const Subject&, const Request&);

/// The decision of the first strategy that gives one. The last always does.
template <class Subject>
Decision firstOf(std::initializer_list<Strategy<Subject>> strategies, Chooser& chooser,
                 const Subject& subject, const Request& request) {
  for (const Strategy<Subject> strategy : strategies) {
    if (std::optional<Decision> decision = strategy(chooser, subject, request))
      return *std::move(decision);
  }
  throw std::logic_error("no strategy applies");
}

// The operators that have a file of their own. Each `plan` is of the kind that the name says.

Decision chooseLeaf(Chooser& chooser, const ir::Plan& plan, const Request& request);
Decision chooseDistinct(Chooser& chooser, const ir::Plan& plan, const Request& request);
Decision chooseAggregate(Chooser& chooser, const ir::Plan& plan, const Request& request);
Decision chooseOrder(Chooser& chooser, const ir::Plan& plan, const Request& request);
Decision chooseSlice(Chooser& chooser, const ir::Plan& plan, const Request& request);
Decision chooseCall(Chooser& chooser, const ir::Plan& plan, const Request& request);
Decision chooseJoin(Chooser& chooser, const ir::Plan& plan, std::vector<ir::Expr> conditions,
                    const Request& request);
Decision chooseFixpoint(Chooser& chooser, const ir::Plan& plan, const Request& request);
Decision chooseLoop(Chooser& chooser, const ir::Plan& plan, const Request& request);
Decision chooseNext(Chooser& chooser, const ir::Plan& plan, const Request& request);

/// The same rows as an Apply, after statements that announce the calls of its body, if there are
/// any to announce.
std::optional<ir::Plan> withCallsAnnounced(Chooser& chooser, const ir::Plan& plan);

}  // namespace trivium::plan
