#include "runtime/exec/execution.h"

namespace trivium::rt {

Execution::Execution(const Manifest& manifest, Code& code, const Dataset& data, ThreadPool& pool,
                     ResultSink& sink, RunControl& control)
    : manifest_(manifest),
      code_(code),
      data_(data),
      pool_(pool),
      sink_(sink),
      control_(control),
      terms_(data.dictionary()),
      context_(terms_),
      scheduler_(manifest.pipelines, code, pool, control) {
  for (unsigned thread = 0; thread < threads(); ++thread)
    workers_.emplace_back(*this, context_, thread);
  for (const Term& constant : manifest.constants) {
    constants_.push_back(terms_.value(terms_.intern(constant.text())));
  }
  for (const Resource& wanted : manifest.resources) {
    states_.push_back(makeState(wanted, *this));
    shared_.push_back(states_.back()->shared());
  }
  const Dictionary& dictionary = data.dictionary();
  for (Worker& worker : workers_) {
    for (const auto& state : states_) worker.own.push_back(state->own(worker.thread));
    worker.frame = {.shared = shared_.data(),
                    .own = worker.own.data(),
                    .constants = constants_.data(),
                    .tags = dictionary.tags(),
                    .payloads = dictionary.payloads(),
                    .dataTerms = dictionary.readyValues(),
                    .stop = control.stopFlag(),
                    .worker = &worker};
    scheduler_.addFrame(&worker.frame);
  }
}

uint64_t Execution::run() {
  std::vector<ResultColumn> columns;
  for (const Resource& each : manifest_.resources) {
    if (!each.is<resource::Output>()) continue;
    for (size_t i = 0; i < each.layout.size(); ++i)
      columns.push_back({manifest_.headers[i], each.layout[i]});
  }
  sink_.start(columns, terms_, threads());
  code_.main()(&workers_.front().frame);
  sink_.finish();
  return control_.resultRows();
}

void Execution::runPipeline(uint32_t pipeline) { scheduler_.run(pipeline); }

}  // namespace trivium::rt
