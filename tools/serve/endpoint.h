#pragma once

#include "tools/serve/exchange.h"
#include "tools/serve/operation.h"
#include "tools/serve/settings.h"
#include "tools/serve/supervisor.h"
#include "trivium/database.h"

namespace trivium::serve {

/// Answers requests, from any number of threads.
class Endpoint {
 public:
  /// The settings and the supervisor must outlive it.
  Endpoint(Database database, QueryOptions defaults, const Settings& settings,
           Supervisor& supervisor);

  /// Throws only ClientGone.
  void answer(Exchange& exchange);

 private:
  using Work = void (Endpoint::*)(Exchange&, Operation&, RunControl&);

  void route(Exchange& exchange);
  void supervise(Exchange& exchange, Operation operation, Work work);
  void describe(Exchange& exchange) const;
  void query(Exchange& exchange, Operation& operation, RunControl& control);
  void update(Exchange& exchange, Operation& operation, RunControl& control);
  void graphStore(Exchange& exchange, Operation& operation, RunControl& control);
  void explain(Exchange& exchange, Operation& operation, RunControl& control);
  void check(Exchange& exchange, Operation& operation, RunControl& control);
  void why(Exchange& exchange, Operation& operation, RunControl& control);
  void overview(Exchange& exchange, Operation& operation, RunControl& control);

  Database database_;
  const QueryOptions defaults_;
  const Settings& settings_;
  Supervisor& supervisor_;
};

}  // namespace trivium::serve
