// How a Database changes.

#include <filesystem>

#include "driver/database/data_files.h"
#include "driver/entail/kept/rule_sets.h"
#include "driver/typed_errors.h"
#include "driver/update/drafts.h"
#include "driver/update/records.h"
#include "driver/update/updater.h"

namespace trivium {
namespace {

/// Applies what `changesOf` gives for a draft.
ChangeCounts applyTo(DatabaseState& database, const StoreOptions& options,
                     const std::function<rt::Changes(DatabaseState&)>& changesOf) {
  rt::Tally tally;
  blaming<DataError>([&] {
    editDatabase(database, options, [&](DatabaseState& draft) {
      rt::Changes changes = changesOf(draft);
      if (const auto layer =
              draft.alone()->apply(std::move(changes), *draft.equipment->pools.lend()))
        tally.note(*layer);
      return rt::Changes();
    });
  });
  return tally.counts();
}

}  // namespace

Database Database::openStore(const std::string& folder, std::optional<unsigned> threads) {
  Database database(std::make_shared<DatabaseState>(nullptr, threads));
  // Errors name the folder as it was given, but the working folder may change later.
  database.state_->store = folder;
  database.refresh();
  database.state_->store = std::filesystem::absolute(folder);
  return database;
}

void Database::load(const std::vector<DataSource>& sources, const Observer& observer) {
  ChangeCounts unwanted;
  load(sources, observer, unwanted);
}

void Database::load(const std::vector<DataSource>& sources, const Observer& observer,
                    ChangeCounts& counts) {
  blaming<DataError>([&] {
    counts = {.added = static_cast<uint64_t>(
                  editDatabase(*state_, {.observer = observer}, loading(sources, observer)))};
  });
}

void Database::update(const Source& update, const UpdateOptions& options, RunControl* control) {
  ChangeCounts counts;
  ChangeRecord record;
  blaming<DataError>([&] {
    editDatabase(*state_, {.observer = options.observer, .control = control},
                 [&](DatabaseState& draft) {
                   rt::Tally tally = applyUpdate(draft, update, options, control);
                   counts = tally.counts();
                   if (options.record) record = recordOf(tally, draft.alone()->dictionary());
                   return rt::Changes();
                 });
  });
  if (options.counts) *options.counts = counts;
  if (options.record) *options.record = std::move(record);
}

ChangeCounts Database::undo(const ChangeRecord& record, const Observer& observer,
                            RunControl* control) {
  return applyTo(*state_, {.observer = observer, .control = control},
                 [&](DatabaseState& draft) { return reverseOf(record, *draft.alone()); });
}

bool Database::change(const GraphChange& change, RunControl* control) {
  // A Drop reads no triple, but its name is checked as for one that does.
  std::vector<DataSource> sources =
      change.kind == GraphChange::Kind::Drop ? std::vector<DataSource>() : change.sources;
  if (sources.empty()) sources.push_back({.path = "<nothing>", .syntax = "nt", .content = ""});
  for (DataSource& source : sources) source.graph = change.graph;
  bool existed = true;
  const ChangeCounts counts = applyTo(
      *state_, {.observer = change.observer, .control = control}, [&](DatabaseState& draft) {
        rt::Changes changes = loading(sources, change.observer)(draft);
        rt::Dataset& data = *draft.alone();
        const std::optional<Term> name =
            change.graph ? std::optional(Term::iri(*change.graph)) : std::nullopt;
        const rt::TermId graph = name ? data.dictionary().find(name->text()) : rt::TermId::Unbound;
        existed = !name || data.hasGraph(graph);
        if (change.kind != GraphChange::Kind::Add)
          removeTriples(data, {name.has_value(), name}, changes);
        if (change.kind == GraphChange::Kind::Drop && name) {
          changes.of(rt::kGraphList) = {};
          changes.dropGraph(graph);
        }
        return changes;
      });
  if (change.counts) *change.counts = counts;
  return existed;
}

void Database::keep(const Inference& inference, const Observer& observer, RunControl* control) {
  applyTo(*state_, {.observer = observer, .control = control, .keeps = inference},
          [](DatabaseState& /*draft*/) { return rt::Changes(); });
}

Inference Database::kept() const { return inferenceOf(*state_->current()->keptRules()); }

void Database::refresh() {
  if (state_->store) blaming<DataError>([&] { state_->reopen(); });
}

}  // namespace trivium
