#include "support/draft_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>

namespace trivium {
namespace {

/// What a signal handler can find. A draft beyond these is only removed by its destructor.
std::array<std::atomic<const char*>, 8> unfinished;
std::atomic<unsigned> draftsSoFar = 0;

}  // namespace

DraftFile::DraftFile(const std::string& target) {
  std::error_code isNew;
  std::filesystem::path file = std::filesystem::canonical(target, isNew);
  if (isNew) file = target;
  target_ = file;
  path_ = file.replace_filename(fmt::format(".trivium-{}-{}.part", getpid(), ++draftsSoFar));
  const auto free = std::ranges::find_if(unfinished, [&](std::atomic<const char*>& slot) {
    const char* none = nullptr;
    return slot.compare_exchange_strong(none, path_.c_str());
  });
  if (free != unfinished.end()) slot_ = &*free;
}

DraftFile::~DraftFile() {
  unlink(path_.c_str());
  if (slot_) *slot_ = nullptr;
}

bool DraftFile::commit() { return std::rename(path_.c_str(), target_.c_str()) == 0; }

void DraftFile::abandonAll() {
  for (const char* path : unfinished) {
    if (path) unlink(path);
  }
}

}  // namespace trivium
