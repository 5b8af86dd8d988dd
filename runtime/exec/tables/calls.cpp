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
  const Layout& layout = execution_.resource(*spec_.announced).layout;
  const auto& table = *static_cast<const RowSpan*>(execution_.state(*spec_.announced).shared());
  const std::vector<uint32_t> words = wordOrder(layout, spec_.columns);
  std::set<Arguments> distinct;
  Arguments arguments(words.size());
  for (uint64_t row = 0; row < table.count; ++row) {
    for (size_t i = 0; i < words.size(); ++i)
      arguments[i] = TermId{wordAt(table.words, row * wordsOf(layout) + words[i])};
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
