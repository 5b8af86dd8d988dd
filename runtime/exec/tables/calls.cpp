#include "runtime/exec/tables/calls.h"

#include <set>

#include "runtime/exec/execution.h"
#include "runtime/net/services.h"
#include "trivium/watchdog.h"

namespace trivium::rt {

CallsState::CallsState(const resource::Calls& spec, Execution& execution)
    : spec_(spec),
      execution_(execution),
      callee_(execution.services().calleeFor(spec.call, execution.context())),
      argumentCount_(spec.call.argumentCount()) {}

uint64_t CallsState::finish() {
  noteActivity("waiting for SERVICE");
  const ColumnSpan table = execution_.tableOf(*spec_.announced);
  std::set<Arguments> distinct;
  Arguments arguments(spec_.columns.size());
  for (uint64_t row = 0; row < table.count; ++row) {
    for (size_t i = 0; i < arguments.size(); ++i)
      arguments[i] = table.at<TermId>(spec_.columns[i], row);
    distinct.insert(arguments);
  }
  callee_.announce(std::vector(distinct.begin(), distinct.end()));
  return 0;
}

RowSpan CallsState::rowsFor(unsigned /*thread*/, const TermId* arguments) {
  const std::lock_guard lock(execution_.services().mutex);
  const CallRows& rows = callee_.rowsFor({arguments, arguments + argumentCount_});
  // Rows without cells count too.
  return {asRows(rows.cells).words, rows.count};
}

}  // namespace trivium::rt
