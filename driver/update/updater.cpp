#include "driver/update/updater.h"

#include <fmt/core.h>

#include <algorithm>

#include "driver/database/data_files.h"
#include "driver/query/stages.h"
#include "driver/query/translate.h"
#include "driver/typed_errors.h"
#include "driver/update/download.h"
#include "driver/update/templates.h"
#include "frontend/frontend.h"
#include "runtime/store/tally.h"
#include "support/control/checkpoint.h"
#include "support/text.h"
#include "support/url.h"

namespace trivium {
namespace {

using frontend::GraphCommand;
using rt::TermId;
using Verb = GraphCommand::Verb;

TripleSelection graphNamed(const std::optional<Term>& name) { return {name.has_value(), name}; }

std::string localPathOf(const Term& document) {
  const std::string iri = document.view().content();
  const std::string lower = asciiLower(iri);
  for (const std::string_view start : {"file:///", "file://localhost/", "file:/"}) {
    if (!lower.starts_with(start) || lower.substr(start.size()).starts_with('/')) continue;
    return percentDecoded(iri.substr(0, iri.find('#')).substr(start.size() - 1));
  }
  throw Error({.message = "this is not a local file, nor an http or https URL with a plain host"});
}

class Updater {
 public:
  Updater(DatabaseState& draft, const UpdateOptions& options, RunControl& control)
      : draft_(draft), options_(options), control_(control) {}

  rt::Tally run(const frontend::LoweredUpdate& update);

 private:
  rt::Dataset& data() { return *draft_.alone(); }
  void apply(rt::Changes changes) {
    if (const auto layer = data().apply(std::move(changes), *draft_.equipment->pools.lend()))
      tally_.note(*layer);
  }

  rt::Changes changesOf(const frontend::Modification& modification);
  rt::Changes changesOf(const GraphCommand& command);
  rt::Changes load(const GraphCommand& command);
  void clear(const GraphCommand& command, rt::Changes& changes);
  void transfer(const GraphCommand& command, rt::Changes& changes);
  /// Throws unless the graph exists. The default graph always does.
  TermId existing(const std::optional<Term>& graph);

  DatabaseState& draft_;
  const UpdateOptions& options_;
  RunControl& control_;
  rt::Tally tally_;
};

rt::Tally Updater::run(const frontend::LoweredUpdate& update) {
  for (const auto& operation : update.operations) {
    control_.throwIfCancelled();
    if (const auto* modification = std::get_if<frontend::Modification>(&operation)) {
      apply(changesOf(*modification));
      continue;
    }
    const auto& command = std::get<GraphCommand>(operation);
    try {
      apply(changesOf(command));
    } catch (const rt::StoreDamage&) {
      throw;
    } catch (const Error& error) {
      control_.throwIfCancelled();
      if (error.failure() != Failure::Input && !(command.isSilent && command.verb == Verb::Load))
        throw;
      if (command.isSilent) continue;
      Diagnostic diagnostic = error.diagnostic();
      if (!diagnostic.location) diagnostic.location = update.source.locate(command.span);
      throw Error(std::move(diagnostic));
    }
  }
  return std::move(tally_);
}

rt::Changes Updater::changesOf(const frontend::Modification& modification) {
  Solutions solutions([&]() -> const rt::Dictionary& { return draft_.current()->dictionary(); });
  if (modification.where) {
    Stages stages(draft_, {.query = *modification.where, .mentions = modification.mentions},
                  options_.query);
    // A row that a failed call has dropped would delete or insert the wrong triples.
    stages.needsEveryCall = true;
    stages.run(solutions, control_);
    if (options_.observer.warn) std::ranges::for_each(stages.runWarnings, options_.observer.warn);
  }
  return instantiate(modification, solutions, data().dictionary());
}

rt::Changes Updater::changesOf(const GraphCommand& command) {
  if (command.verb == Verb::Load) return load(command);
  rt::Changes changes;
  if (command.verb == Verb::Create) {
    const TermId graph = data().dictionary().intern(command.target->text());
    if (data().hasGraph(graph)) {
      throw Error({.message = fmt::format("the graph {} exists already", command.target->text()),
                   .help = "write `CREATE SILENT` to allow that"});
    }
    changes.createGraph(graph);
  } else if (command.verb == Verb::Clear || command.verb == Verb::Drop) {
    clear(command, changes);
  } else {
    transfer(command, changes);
  }
  return changes;
}

rt::Changes Updater::load(const GraphCommand& command) {
  DataSource source = options_.loadAs.value_or(DataSource());
  source.network = options_.query.network;
  if (command.target) source.graph = command.target->view().content();
  const std::string iri = command.source->view().content();
  if (originOf(iri)) {
    source.baseIri = download(iri, options_.query.network, control_, source);
  } else if (options_.loadAs) {
    source.path = localPathOf(*command.source);
  } else {
    throw Error({.message = "LOAD is not allowed to read a local file here"});
  }
  const std::vector<DataSource> sources = {std::move(source)};
  return data().read(filesFor(sources), *draft_.equipment->pools.lend(),
                     readObserverFor(options_.observer));
}

void Updater::clear(const GraphCommand& command, rt::Changes& changes) {
  const bool drops = command.verb == Verb::Drop;
  if (command.reach == GraphCommand::Reach::One) {
    const TermId graph = existing(command.target);
    removeTriples(data(), graphNamed(command.target), changes);
    if (drops && command.target) changes.dropGraph(graph);
    return;
  }
  removeTriples(data(), {.inNamedGraphs = true}, changes);
  if (command.reach == GraphCommand::Reach::All) removeTriples(data(), {}, changes);
  if (!drops) return;
  for (const TermId graph : data().graphNames()) changes.dropGraph(graph);
}

void Updater::transfer(const GraphCommand& command, rt::Changes& changes) {
  const TermId source = existing(command.source);
  if (command.source == command.target) return;
  TermId target = TermId::Unbound;
  if (command.target) {
    target = data().dictionary().intern(command.target->text());
    changes.createGraph(target);
  }
  if (command.verb != Verb::Add) removeTriples(data(), graphNamed(command.target), changes);
  for (const rt::Partition& partition : data().partitionsOf(graphNamed(command.source))) {
    changes.of({target, partition.predicate}).added = partition.pairs(rt::Side::Subject);
  }
  if (command.verb != Verb::Move) return;
  removeTriples(data(), graphNamed(command.source), changes);
  if (command.source) changes.dropGraph(source);
}

TermId Updater::existing(const std::optional<Term>& graph) {
  if (!graph) return TermId::Unbound;
  const TermId name = data().dictionary().find(graph->text());
  if (data().hasGraph(name)) return name;
  throw Error({.message = fmt::format("the store has no graph {}", graph->text()),
               .help = "put `SILENT` after the operation's first word to allow that"});
}

}  // namespace

void removeTriples(const rt::Dataset& data, const TripleSelection& graphs, rt::Changes& changes) {
  for (const rt::Partition& partition : data.partitionsOf(graphs))
    changes.of(partition.key()).removed = partition.pairs(rt::Side::Subject);
}

rt::Tally applyUpdate(DatabaseState& draft, const Source& update, const UpdateOptions& options,
                      RunControl* control) {
  return blaming<QueryError>([&] {
    RunControl unwatched;
    const Checkpoints checkpoints(control ? *control : unwatched);
    const frontend::LoweredUpdate lowered = translateUpdate(update, options.query, *draft.alone());
    if (options.observer.warn) std::ranges::for_each(lowered.warnings, options.observer.warn);
    return Updater(draft, options, control ? *control : unwatched).run(lowered);
  });
}

}  // namespace trivium
