#include "runtime/exec/rounds/proposals.h"

namespace trivium::rt {

void Proposals::dropRepeats(TermMarks& scratch) {
  std::vector<std::pair<TermId, TermId*>> runs;
  forEachRun([&](Run run) { runs.emplace_back(run.key(), run.words()); });
  std::ranges::sort(runs);

  Proposals merged;
  for (size_t at = 0; at < runs.size();) {
    const TermId key = runs[at].first;
    for (; at < runs.size() && runs[at].first == key; ++at)
      scratch.insertAll(Run(runs[at].second).terms());
    merged.close(key, std::ranges::copy(scratch.terms(), merged.open(scratch.terms().size())).out);
    scratch.clear();
  }
  merged.checkedWords_ = merged.used_;
  *this = std::move(merged);
}

}  // namespace trivium::rt
