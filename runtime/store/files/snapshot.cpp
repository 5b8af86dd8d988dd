#include "runtime/store/files/snapshot.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace trivium::rt {
namespace {

namespace fs = std::filesystem;

constexpr size_t kBytesPerTask = size_t{4} << 20;

StoreManifest readManifest(const std::string& folder) {
  const std::string path = pathIn(folder, kManifestName);
  if (const std::optional<File> file = File::open(path)) {
    return StoreManifest::decode(file->readAll(), folder);
  }
  // If it is a store by now, its first write was still under way a moment ago.
  const FolderState state = stateOf(folder);
  refuseFolder(folder, state == FolderState::Store ? FolderState::Unfinished : state);
}

}  // namespace

bool Snapshot::isLatestIn(const std::string& folder) const {
  return readManifest(folder) == manifest;
}

Snapshot Snapshot::open(const std::string& folder, const Snapshot& earlier) {
  Snapshot snapshot{readManifest(folder)};
  uint32_t terms = 0;
  while (snapshot.segments.size() < snapshot.manifest.segments.size()) {
    const size_t at = snapshot.segments.size();
    const SegmentRecord record = snapshot.manifest.segments[at];
    const bool isKnown = at < earlier.segments.size() && earlier.manifest.segments[at] == record;
    if (const std::optional<File> file = File::open(pathIn(folder, record.fileName()))) {
      const Segment& segment = *snapshot.segments.emplace_back(
          isKnown ? earlier.segments[at] : std::make_shared<Segment>(*file, folder, record));
      if (segment.terms().first != terms) segment.file().fail("does not follow the one before");
      terms = segment.terms().end();
      continue;
    }
    // A writer may have merged it into another since the manifest was read.
    StoreManifest newer = readManifest(folder);
    if (newer.generation == snapshot.manifest.generation) {
      throw StoreDamage(folder, fmt::format("`{}` is missing", record.fileName()));
    }
    snapshot = {std::move(newer)};
    terms = 0;
  }
  return snapshot;
}

std::vector<StoredTerms> Snapshot::terms() const {
  std::vector<StoredTerms> all;
  for (const auto& segment : segments) {
    if (segment->terms().tags.size() > 0) all.push_back(segment->terms());
  }
  return all;
}

void Snapshot::verify(ThreadPool& pool) const {
  for (const auto& segment : segments) {
    const std::string_view body = segment->file().body();
    pool.forEach(body.size() / kBytesPerTask + 1, true, [&](size_t task) {
      const std::string_view part = body.substr(task * kBytesPerTask, kBytesPerTask);
      segment->file().require(part.data(), part.size());
    });
  }
}

uint64_t Snapshot::bytes() const {
  uint64_t bytes = manifest.encode().size();
  for (const SegmentRecord& record : manifest.segments) {
    bytes += CheckedFile::fileBytes(record.blocks);
  }
  return bytes;
}

FolderState stateOf(const std::string& folder) {
  std::error_code failure;
  const fs::directory_iterator entries(folder, failure);
  if (failure == std::errc::no_such_file_or_directory) return FolderState::Missing;
  if (failure == std::errc::not_a_directory) return FolderState::NoFolder;
  if (failure) {
    errno = failure.value();
    failOnFile("open", folder);
  }
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : entries) {
    // The root of a file system has this one, and is a natural place for a store.
    if (entry.path().filename() != "lost+found") names.push_back(entry.path().filename());
  }
  if (names.empty()) return FolderState::Empty;
  if (std::ranges::count(names, kManifestName) > 0) return FolderState::Store;
  if (std::ranges::count(names, kFirstDraftName) > 0) return FolderState::Unfinished;
  return std::ranges::any_of(names, isSegmentName) ? FolderState::Headless : FolderState::Foreign;
}

void refuseFolder(const std::string& folder, FolderState state) {
  const auto refusal = [&](std::string_view finding, std::string help) {
    return Error({.message = fmt::format("`{}` is not a store: {}", folder, finding),
                  .help = std::move(help)});
  };
  const std::string create = fmt::format("create one with `trivium load {} FILE...`", folder);
  switch (state) {
    case FolderState::Missing: throw refusal("it does not exist", create);
    case FolderState::Empty: throw refusal("the folder is empty", create);
    case FolderState::Unfinished:
      throw refusal("its first load has not finished", "wait for it, or else run it again");
    case FolderState::NoFolder:
      throw refusal("it is a file", "a store is a folder, as in `trivium load STORE FILE...`");
    case FolderState::Foreign:
      throw refusal("the folder holds other files", "a store needs a new or empty folder");
    default: throw StoreDamage(folder, fmt::format("`{}` is missing", kManifestName));
  }
}

}  // namespace trivium::rt
