#include "driver/updater.h"

#include <fmt/core.h>

#include <charconv>

#include <algorithm>
#include "driver/data_files.h"
#include "driver/stages.h"
#include "driver/templates.h"
#include "driver/translate.h"
#include "driver/typed_errors.h"
#include "frontend/frontend.h"
#include "support/text.h"

namespace trivium {
namespace {

using frontend::GraphCommand;
using rt::TermId;
using Verb = GraphCommand::Verb;

TripleSelection graphNamed(const std::optional<Term>& name) { return {name.has_value(), name}; }

std::string percentDecoded(std::string_view text) {
  std::string decoded;
  for (size_t at = 0; at < text.size(); ++at) {
    const char* digits = text.data() + at + 1;
    uint8_t byte = 0;
    const bool isEscape = text[at] == '%' && at + 2 < text.size() &&
                          std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2 &&
                          byte != 0;
    decoded += isEscape ? static_cast<char>(byte) : text[at];
    if (isEscape) at += 2;
  }
  return decoded;
}

std::string localPathOf(const Term& document) {
  const std::string iri = document.view().content();
  const std::string lower = asciiLower(iri);
  for (const std::string_view start : {"file:///", "file://localhost/", "file:/"}) {
    if (!lower.starts_with(start) || lower.substr(start.size()).starts_with('/')) continue;
    return percentDecoded(iri.substr(0, iri.find('#')).substr(start.size() - 1));
  }
  throw Error({.message = fmt::format("{} is not a local file", document.text()),
               .help = "data is never fetched; download the file first, and give its path"});
}

class Updater {
 public:
  Updater(DatabaseState& draft, const UpdateOptions& options, RunControl& control)
      : draft_(draft), options_(options), control_(control), pool_(draft.threads) {}

  void run(const frontend::LoweredUpdate& update);

 private:
  rt::Dataset& data() { return *draft_.alone(); }
  void apply(rt::Changes changes) { data().apply(std::move(changes), pool_); }

  rt::Changes changesOf(const frontend::Modification& modification);
  rt::Changes changesOf(const GraphCommand& command);
  rt::Changes load(const GraphCommand& command);
  void clear(const GraphCommand& command, rt::Changes& changes);
  void transfer(const GraphCommand& command, rt::Changes& changes);
  /// Throws unless the graph exists. The default graph always does.
  TermId existing(const std::optional<Term>& graph);
  void removeTriples(const TripleSelection& graphs, rt::Changes& changes);

  DatabaseState& draft_;
  const UpdateOptions& options_;
  RunControl& control_;
  rt::ThreadPool pool_;
};

void Updater::run(const frontend::LoweredUpdate& update) {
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
      if (error.failure() != Failure::Input) throw;
      if (command.isSilent) continue;
      Diagnostic diagnostic = error.diagnostic();
      if (!diagnostic.location) diagnostic.location = update.source.locate(command.span);
      throw Error(std::move(diagnostic));
    }
  }
}

rt::Changes Updater::changesOf(const frontend::Modification& modification) {
  Solutions solutions;
  if (modification.where)
    Stages(draft_, {*modification.where}, options_.query).run(solutions, control_);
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
  if (!options_.loadAs) throw Error({.message = "LOAD is not allowed here"});
  DataSource source = *options_.loadAs;
  source.path = localPathOf(*command.source);
  if (command.target) source.graph = command.target->view().content();
  return data().read(filesFor({source}), pool_, readObserverFor(options_.observer));
}

void Updater::clear(const GraphCommand& command, rt::Changes& changes) {
  const bool drops = command.verb == Verb::Drop;
  if (command.reach == GraphCommand::Reach::One) {
    const TermId graph = existing(command.target);
    removeTriples(graphNamed(command.target), changes);
    if (drops && command.target) changes.dropGraph(graph);
    return;
  }
  removeTriples({.inNamedGraphs = true}, changes);
  if (command.reach == GraphCommand::Reach::All) removeTriples({}, changes);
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
  if (command.verb != Verb::Add) removeTriples(graphNamed(command.target), changes);
  for (const rt::Partition& partition : data().partitionsOf(graphNamed(command.source))) {
    changes.of({target, partition.predicate}).added = partition.pairs(rt::Side::Subject);
  }
  if (command.verb != Verb::Move) return;
  removeTriples(graphNamed(command.source), changes);
  if (command.source) changes.dropGraph(source);
}

TermId Updater::existing(const std::optional<Term>& graph) {
  if (!graph) return TermId::Unbound;
  const TermId name = data().dictionary().find(graph->text());
  if (data().hasGraph(name)) return name;
  throw Error({.message = fmt::format("the store has no graph {}", graph->text()),
               .help = "put `SILENT` after the operation's first word to allow that"});
}

void Updater::removeTriples(const TripleSelection& graphs, rt::Changes& changes) {
  for (const rt::Partition& partition : data().partitionsOf(graphs)) {
    changes.of(partition.key()).removed = partition.pairs(rt::Side::Subject);
  }
}

}  // namespace

void applyUpdate(DatabaseState& draft, const Source& update, const UpdateOptions& options,
                 RunControl* control) {
  blaming<QueryError>([&] {
    const frontend::LoweredUpdate lowered =
        translateUpdate(update, options.query, draft.alone()->prefixes());
    if (options.observer.warn) std::ranges::for_each(lowered.warnings, options.observer.warn);
    RunControl unwatched;
    Updater(draft, options, control ? *control : unwatched).run(lowered);
  });
}

}  // namespace trivium
