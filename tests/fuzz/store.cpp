// A store with any bytes changed gives an Error, or else the data that it held. If its checksums
// are forged too, it need only open or be refused without a crash.

#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

#include "driver/database/data_counts.h"
#include "driver/database/dump.h"
#include "runtime/store/files/snapshot.h"

namespace trivium::rt {
namespace {

namespace fs = std::filesystem;
using Files = std::map<std::string, std::string>;

const fs::path kOriginal = TRIVIUM_SOURCE_DIR "/tests/store/version1-saturated/store";

Files filesIn(const fs::path& folder) {
  Files files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    std::ostringstream bytes;
    bytes << std::ifstream(entry.path(), std::ios::binary).rdbuf();
    files[entry.path().filename()] = bytes.str();
  }
  return files;
}

/// Each patch is a file, an offset of two bytes, a length and its bytes. An empty one cuts the
/// file.
void damage(Files& files, std::string_view patches) {
  constexpr size_t kHeadBytes = 4;
  while (patches.size() >= kHeadBytes) {
    const auto head = [&](size_t at) -> size_t { return static_cast<uint8_t>(patches[at]); };
    std::string& bytes = std::next(files.begin(), head(0) % files.size())->second;
    const std::string_view patch = patches.substr(kHeadBytes, head(3) % 16);
    bytes.replace((head(1) << 8 | head(2)) % (bytes.size() + 1),
                  patch.empty() ? std::string::npos : patch.size(), patch);
    patches.remove_prefix(kHeadBytes + patch.size());
  }
}

void forgeChecksums(Files& files, const StoreManifest& original) {
  constexpr size_t kSumBytes = sizeof(uint64_t);
  if (std::string& bytes = files[std::string(kManifestName)]; bytes.size() >= kSumBytes) {
    const uint64_t sum = checksumOf({bytes.data(), bytes.size() - kSumBytes});
    std::memcpy(&bytes[bytes.size() - kSumBytes], &sum, kSumBytes);
  }
  for (const SegmentRecord& record : original.segments) {
    std::string& bytes = files[record.fileName()];
    if (bytes.size() != CheckedFile::fileBytes(record.blocks)) continue;
    for (uint64_t block = 0; block < record.blocks; ++block) {
      const uint64_t sum = checksumOfBlock(&bytes[block * kBlockBytes], record.salt, block);
      std::memcpy(&bytes[record.blocks * kBlockBytes + block * kSumBytes], &sum, kSumBytes);
    }
  }
}

class Copy {
 public:
  explicit Copy(const Files& files) {
    fs::create_directory(folder);
    for (const auto& [name, bytes] : files) std::ofstream(folder / name, std::ios::binary) << bytes;
  }
  Copy(const Copy&) = delete;
  Copy& operator=(const Copy&) = delete;
  ~Copy() { fs::remove_all(folder); }

  const fs::path folder = fs::temp_directory_path() / ("trivium-fuzz-" + std::to_string(getpid()));
};

/// Without verifying it first, so that each read has to make its own check.
std::string contentOf(const fs::path& folder) {
  std::string text;
  dump(Dataset(Snapshot::open(folder)), DumpFormat::TriG,
       [&](std::string_view piece) { text += piece; });
  return text;
}

void open(std::string_view patches) {
  static const Files kFiles = filesIn(kOriginal);
  static const StoreManifest kManifest = Snapshot::open(kOriginal).manifest;
  static const std::string kContent = contentOf(kOriginal);

  const bool isForged = patches.size() % 2 == 0;
  Files files = kFiles;
  damage(files, patches);
  if (isForged) forgeChecksums(files, kManifest);
  const Copy copy(files);
  try {
    if (isForged) {
      allPartitions(Dataset(Snapshot::open(copy.folder)));
    } else if (contentOf(copy.folder) != kContent) {
      throw std::logic_error("a damaged store gave other data");
    }
  } catch (const Error& error) {
    render(error.diagnostic());
  }
}

}  // namespace
}  // namespace trivium::rt

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
  trivium::rt::open({bytes, size});
  return 0;
}
