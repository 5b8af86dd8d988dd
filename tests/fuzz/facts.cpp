// Any bytes, as a fact file in each format, give an Error, or else rows that can be written.

#include <algorithm>

#include "driver/datalog/inputs.h"
#include "driver/datalog/row_writer.h"
#include "frontend/datalog/check.h"

namespace trivium::datalog {
namespace {

constexpr const char* kRelations = R"(
  .type List = [head: symbol, tail: List]
  .type Tree = Leaf {} | Node {left: Tree, weight: float, names: List}
  .decl flat(n: number, u: unsigned, f: float, s: symbol)
  .decl list(l: List, s: symbol)
  .decl tree(t: Tree)
  .decl none()
  .input flat, list, tree, none
  .input flat, list, tree(delimiter=",", headers=true)
  .input flat, list, tree, none(rfc4180=true)
  .input list(delimiter="::", columns="2:0")
  .input flat, list, tree, none(IO=jsonfile)
)";

/// A few bytes at a time, so that rows span several reads.
class TrickledBytes final : public rt::ByteStream {
 public:
  explicit TrickledBytes(std::string_view bytes) : rest_(bytes) {}

  size_t read(std::span<char> buffer) override {
    constexpr size_t kBytesAtOnce = 61;
    const size_t count = rest_.copy(buffer.data(), std::min(buffer.size(), kBytesAtOnce));
    rest_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view rest_;
};

void readAndWrite(std::string_view text, const checked::Program& program,
                  const checked::Relation& relation, const checked::Channel& channel) {
  rt::Dictionary dictionary;
  ValueMaker values(program, dictionary);
  TrickledBytes bytes(text);
  RowWords words;
  const auto read = channel.format == checked::Channel::Format::Json ? readJson : readDelimited;
  try {
    read({relation, channel, "fuzz", bytes}, values, words);
  } catch (const Error& error) {
    render(error.diagnostic());
    return;
  }
  RowWriter writer(program, channel, dictionary);
  std::vector<TermId> row;
  std::string written;
  for (size_t at = 0; at < words.size() && !relation.columns.empty(); ++at) {
    row.push_back(TermId{words[at]});
    if (row.size() < relation.columns.size()) continue;
    writer.append(written, relation.columns, row);
    row.clear();
  }
}

}  // namespace
}  // namespace trivium::datalog

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
  using namespace trivium::datalog;
  static const checked::Program kProgram = checked::check({{"facts.dl", kRelations}});
  for (const checked::Relation& relation : kProgram.relations) {
    for (const checked::Channel& channel : relation.inputs)
      readAndWrite({bytes, size}, kProgram, relation, channel);
  }
  return 0;
}
