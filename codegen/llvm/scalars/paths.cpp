#include "codegen/llvm/scalars/paths.h"

namespace trivium::codegen {
namespace {

using rt::PathCell;

/// A member of the path's last cell, or zero if it has none.
template <class Member>
Val<Member> ofLastCell(Builder& b, Path path, Member PathCell::* member) {
  const Local<Member> result = b.local("last", b.constant(Member{}));
  b.when(path != nullptr, [&] { result.set(path.get(member)); }, Odds::Likely);
  return *result;
}

}  // namespace

Path makePath(Context& c, const Row& parts) {
  Path path = c.b.constant<const PathCell*>(nullptr);
  for (const Cell& part : parts) {
    if (const auto* other = std::get_if<Path>(&part)) {
      path =
          &part == &parts.front() ? *other : c.b.call(rt::triviumJoinPaths, c.frame, path, *other);
      continue;
    }
    const Val<PathCell*> cell = c.b.stackMemory<PathCell>();
    cell.field(&PathCell::term).store(termOf(c, part));
    cell.field(&PathCell::length).store(ofLastCell(c.b, path, &PathCell::length) + 1);
    cell.field(&PathCell::parent).store(path);
    path = cell.bitsAs<const PathCell*>();
  }
  return path;
}

Val<int64_t> lengthOf(Builder& b, Path path) {
  return ofLastCell(b, path, &PathCell::length).as<int64_t>();
}

Val<TermId> termAt(Builder& b, Path path, Val<int64_t> position) {
  const Local<TermId> term = b.local("term", b.constant(TermId::Unbound));
  forEachCell(b, path, [&](Path cell, Label done) {
    b.when(cell.get(&PathCell::length).as<int64_t>() == position, [&] {
      term.set(cell.get(&PathCell::term));
      b.jump(done);
    });
  });
  return *term;
}

void checkGrowth(Builder& b, Path path, const std::vector<Val<TermId>>& terms, Label repeats) {
  std::vector<Val<TermId>> tail = {ofLastCell(b, path, &PathCell::term)};
  tail.insert(tail.end(), terms.begin(), terms.end());
  const auto checkPair = [&](Val<TermId> first, Val<TermId> second, size_t from) {
    for (size_t i = from; i + 1 < tail.size(); ++i)
      b.jumpIf(first == tail[i] && second == tail[i + 1], repeats);
  };
  for (size_t i = 0; i + 1 < tail.size(); ++i) checkPair(tail[i], tail[i + 1], i + 1);
  forEachCell(b, path, [&](Path cell, Label done) {
    const Path parent = cell.get(&PathCell::parent);
    b.jumpIf(parent == nullptr, done);
    checkPair(parent.get(&PathCell::term), cell.get(&PathCell::term), 0);
  });
}

void forEachCell(Builder& b, Path path, const std::function<void(Path cell, Label done)>& body) {
  const Local<const PathCell*> next = b.local("cell", path);
  b.loop("path", [&](Label done) {
    const Path cell = *next;
    b.jumpIf(cell == nullptr, done);
    body(cell, done);
    next.set(cell.get(&PathCell::parent));
  });
}

}  // namespace trivium::codegen
