#include "driver/update/drafts.h"

#include <fmt/core.h>

#include "driver/database/data_files.h"
#include "driver/entail/kept/keeper.h"
#include "driver/entail/kept/rule_sets.h"
#include "runtime/store/files/store_writer.h"
#include "runtime/store/tally.h"

namespace trivium {
namespace {

void tell(const Observer& observer, std::string message) {
  if (observer.warn) observer.warn({.message = std::move(message), .severity = Severity::Warning});
}

void settleRules(rt::Dataset& data, const StoreOptions& options) {
  std::optional<Inference> wanted = options.keeps;
  if (!wanted && options.saturates) wanted = {.entailment = Entailment::Rdfs};
  if (!wanted) return;
  rt::KeptRules rules = keptRulesFor(*wanted, data.prefixes(), options.observer);
  const rt::KeptRules::Kind before = data.keptRules()->kind;
  if (data.keepsSaturation() && rules.kind != before && rules.kind != rt::KeptRules::Kind::None) {
    tell(options.observer,
         fmt::format("the data no longer keeps {}", before == rt::KeptRules::Kind::Own ? "its rules"
                                                    : before == rt::KeptRules::Kind::Rdfs
                                                        ? "what RDFS entails"
                                                        : "what OWL 2 RL entails"));
  }
  data.keep(std::move(rules));
}

/// Returns by how many stated triples the additions have made it grow.
int64_t complete(DatabaseState& draft, rt::Changes additions, const StoreOptions& options) {
  rt::Dataset& data = *draft.alone();
  const auto layer = data.apply(std::move(additions), *draft.equipment->pools.lend());
  if (data.keepsSaturation()) {
    RunControl unwatched;
    for (const Diagnostic& inconsistency : RuleKeeper::bringUpToDate(
             data, *draft.equipment, options.control ? *options.control : unwatched)) {
      if (options.observer.warn) options.observer.warn(inconsistency);
    }
  }
  return layer ? rt::growthBy(*layer) : 0;
}

std::function<void(double)> progressOfWriting(const Observer& observer, uint64_t statements) {
  if (!observer.progress) return {};
  return [&observer, statements](double share) {
    observer.progress({Progress::Phase::Writing, share, statements});
  };
}

}  // namespace

int64_t editStore(const std::string& folder, rt::IfMissing ifMissing, const DatabaseState& like,
                  const StoreOptions& options, const DraftEdit& edit) {
  const auto onWait = [&] {
    tell(options.observer, fmt::format("waiting for another writer of `{}`", folder));
  };
  rt::StoreWriter writer(folder, ifMissing, onWait, *like.snapshot());
  DatabaseState draft(std::make_shared<rt::Dataset>(writer.snapshot()), like);
  rt::Changes additions = edit(draft);
  const auto onProgress = progressOfWriting(options.observer, statementsIn(additions));
  rt::Dataset& data = *draft.alone();
  settleRules(data, options);
  if (!data.keepsSaturation())
    return writer.commit(data, std::move(additions), *draft.equipment->pools.lend(), onProgress);
  complete(draft, std::move(additions), options);
  return writer.commit(data, {}, *draft.equipment->pools.lend(), onProgress);
}

int64_t editDatabase(DatabaseState& database, const StoreOptions& options, const DraftEdit& edit) {
  int64_t growth = 0;
  if (database.store) {
    growth = editStore(*database.store, rt::IfMissing::Refuse, database, options, edit);
    database.reopen();
    return growth;
  }
  database.change([&](std::shared_ptr<rt::Dataset>& next) {
    DatabaseState draft(std::move(next), database);
    rt::Changes additions = edit(draft);
    settleRules(*draft.alone(), options);
    growth = complete(draft, std::move(additions), options);
    next = draft.alone();
  });
  return growth;
}

DraftEdit loading(const std::vector<DataSource>& sources, const Observer& observer) {
  return [files = filesFor(sources), &observer](DatabaseState& draft) {
    return draft.alone()->read(files, *draft.equipment->pools.lend(), readObserverFor(observer));
  };
}

uint64_t statementsIn(rt::Changes& additions) {
  const uint64_t graphs = additions.of(rt::kGraphList).added.size();
  return additions.rows() - graphs;
}

}  // namespace trivium
