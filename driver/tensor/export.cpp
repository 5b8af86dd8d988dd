#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <numeric>

#include "driver/query/stages.h"
#include "driver/query/translate.h"
#include "driver/tensor/entries.h"
#include "driver/typed_errors.h"
#include "trivium/tensor.h"
#include "trivium/watchdog.h"

namespace trivium {
namespace {

using namespace tensor;
using Json = nlohmann::ordered_json;

constexpr uint32_t kMostBlocks = 1 << 16;

/// For each column, the first of those whose dictionary it shares.
std::vector<size_t> ownersOf(const Axes& axes, std::vector<std::vector<std::string>> shared,
                             bool isGraph) {
  if (isGraph && axes.value != 0U && axes.value != 2U) shared.push_back({"s", "o"});
  std::vector<size_t> owners(axes.names.size());
  std::iota(owners.begin(), owners.end(), 0);
  for (const std::vector<std::string>& names : shared) {
    for (const std::string& name : names) {
      const size_t one = owners[axes.find(name)], other = owners[axes.find(names.front())];
      std::ranges::replace(owners, std::max(one, other), std::min(one, other));
    }
  }
  return owners;
}

/// A header can be any text, and need not be unique.
std::string dictionaryNameOf(const Axes& axes, size_t column) {
  const std::string& name = axes.names[column];
  const auto isPlain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c > 127; };
  const bool fits = !name.empty() && name.size() < 200 && std::ranges::all_of(name, isPlain) &&
                    std::ranges::count(axes.names, name) == 1;
  return (fits ? name : fmt::format("axis-{}", column)) + ".terms";
}

class Exporter {
 public:
  Exporter(const Axes& axes, std::vector<size_t> owners, const TensorOptions& options,
           const std::string& folder, RunControl& control)
      : axes_(axes),
        owners_(std::move(owners)),
        options_(options),
        control_(control),
        folder_(folder),
        entries_(axes, options.entitiesOnly, folder, [this] { writeDictionaries(); }) {}

  rt::ResultSink& sink() { return entries_; }

  TensorSummary finish() {
    noteActivity("sorting the tensor");
    entries_.sort();
    TensorSummary summary{.entries = entries_.size(), .skippedRows = entries_.skippedRows()};
    Json axes = Json::array();
    for (const size_t column : entries_.axisColumns()) {
      summary.shape.push_back(lengths_[owners_[column]]);
      axes.push_back(
          {{"name", axes_.names[column]}, {"terms", dictionaryNameOf(axes_, owners_[column])}});
    }
    const Json description = {{"shape", summary.shape},
                              {"nnz", summary.entries},
                              {"skipped", summary.skippedRows},
                              {"axes", axes},
                              {"blocks", writeBlocks()}};
    // It comes last, so a folder that has it is whole.
    folder_.write("tensor.json", [&](OutputFile& file) { file.write(description.dump(2) + "\n"); });
    folder_.keep();
    return summary;
  }

 private:
  void writeDictionaries() {
    noteActivity("numbering the tensor's terms");
    std::map<size_t, std::vector<size_t>> sharers;
    for (const size_t column : entries_.axisColumns()) sharers[owners_[column]].push_back(column);
    for (const auto& group : sharers) {
      control_.throwIfCancelled();
      folder_.write(dictionaryNameOf(axes_, group.first), [&](OutputFile& file) {
        lengths_[group.first] = entries_.number(group.second, file);
      });
    }
  }

  /// The place nearest to `wanted`, from `begin` on, at which the first coordinate changes.
  size_t cutNear(size_t wanted, size_t begin) const {
    const auto isCut = [&](size_t at) {
      const size_t first = entries_.axisColumns().front();
      return at == begin || at == entries_.size() ||
             entries_.coordinate(at - 1, first) != entries_.coordinate(at, first);
    };
    wanted = std::max(wanted, begin);
    for (size_t distance = 0;; ++distance) {
      if (isCut(wanted + distance)) return wanted + distance;
      if (isCut(wanted - distance)) return wanted - distance;
    }
  }

  Json writeBlocks() {
    Json blocks = Json::array();
    const uint32_t count = options_.blocks.value_or(1);
    for (size_t block = 0, begin = 0; block < count; ++block) {
      control_.throwIfCancelled();
      const size_t end = cutNear(begin + (entries_.size() - begin) / (count - block), begin);
      const std::string ending = options_.blocks ? fmt::format(".{}.npy", block) : ".npy";
      folder_.write("coords" + ending,
                    [&](OutputFile& file) { writeCoordinates(file, begin, end); });
      folder_.write("values" + ending, [&](OutputFile& file) {
        axes_.value ? writeValues<double>(file, begin, end)
                    : writeValues<int64_t>(file, begin, end);
      });
      blocks.push_back(
          {{"coords", "coords" + ending}, {"values", "values" + ending}, {"nnz", end - begin}});
      begin = end;
    }
    return blocks;
  }

  void writeCoordinates(OutputFile& file, size_t begin, size_t end) const {
    file.startArray<int64_t>({entries_.axisColumns().size(), end - begin});
    for (const size_t column : entries_.axisColumns()) {
      for (size_t entry = begin; entry < end; ++entry)
        file.writeItem<int64_t>(entries_.coordinate(entry, column));
    }
  }

  template <class T>
  void writeValues(OutputFile& file, size_t begin, size_t end) const {
    file.startArray<T>({end - begin});
    for (size_t entry = begin; entry < end; ++entry)
      file.writeItem(static_cast<T>(entries_.value(entry)));
  }

  const Axes& axes_;
  std::vector<size_t> owners_;
  const TensorOptions& options_;
  RunControl& control_;
  OutputFolder folder_;
  Entries entries_;
  /// By the column that owns a dictionary.
  std::map<size_t, uint64_t> lengths_;
};

void refuseConflicts(const Axes& axes, const TensorOptions& options, bool isGraph) {
  if (options.entitiesOnly && !isGraph) {
    throw UsageError({.message = "only a graph has entities to keep, and the query gives a table",
                      .help = "filter in the query, as with `FILTER(!isLiteral(?o))`"});
  }
  if (axes.value && axes.names.size() == 1)
    throw UsageError({.message = "the query has no column for an axis, beside the value"});
  if (options.blocks == 0U || options.blocks > kMostBlocks)
    throw UsageError({.message = fmt::format("a tensor has from 1 to {} blocks", kMostBlocks)});
}

}  // namespace

TensorSummary exportTensor(const Database& database, const std::optional<Source>& query,
                           QueryOptions options, const TensorOptions& tensor,
                           const std::string& folder, RunControl* control) {
  DatabaseState& state = *DatabaseState::of(database);
  const Source source = sourceOf(query, options);
  frontend::Lowered lowered =
      blaming<QueryError>([&] { return translateFor(*state.current(), source, options); });
  const Axes axes(lowered.query, tensor.value);
  const bool isGraph = !query || lowered.query.form == ResultForm::Triples;
  refuseConflicts(axes, tensor, isGraph);

  Stages stages(state, std::move(lowered), options);
  RunControl unwatched;
  RunControl& inForce = control ? *control : unwatched;
  return blaming<DataError>([&] {
    Exporter exporter(axes, ownersOf(axes, tensor.shared, isGraph), tensor, folder, inForce);
    stages.run(exporter.sink(), inForce);
    TensorSummary summary = exporter.finish();
    summary.warnings = stages.lowered.warnings;
    std::ranges::copy(stages.runWarnings, std::back_inserter(summary.warnings));
    return summary;
  });
}

}  // namespace trivium
