#pragma once

#include <array>
#include <numeric>

#include "runtime/exec/rows/owners.h"

namespace trivium::rt {

inline constexpr size_t kItemsDealtAtOnce = 32;

/// Items in several parts, of which each thread is to visit those that it owns by their hash. A few
/// threads each pick theirs from all. More would repeat that too often, so they first sort the
/// items by owner, a piece each.
///
/// `hashOf(part, number)` must give the same for as long as this lasts.
template <class HashOf>
class Deal {
 public:
  /// Unless it `isShared`, the calling thread owns them all.
  Deal(ThreadPool& pool, bool isShared, std::span<const uint64_t> sizes, HashOf hashOf)
      : pool_(pool), owners_(isShared ? pool.size() : 1), hashOf_(std::move(hashOf)) {
    const uint64_t items = std::reduce(sizes.begin(), sizes.end());
    const uint64_t length =
        isSorted() ? std::clamp(items / owners_, kShortestPiece, kLongestPiece) : items;
    for (size_t part = 0; part < sizes.size(); ++part) {
      for (uint64_t first = 0; first < sizes[part]; first += length)
        pieces_.push_back({part, first, std::min(length, sizes[part] - first)});
    }
    if (isSorted()) pool.forEach(pieces_.size(), true, [&](size_t at) { sort(pieces_[at]); });
  }

  unsigned owners() const { return owners_; }
  /// Calls `work` on each owner's thread, with its number.
  template <class Work>
  void onOwners(const Work& work) const {
    owners_ == 1 ? work(0) : pool_.onEveryThread(work);
  }
  /// Calls `visit(part, numbers)` with the owner's items in their order, at most kItemsDealtAtOnce
  /// at a time. It may overwrite the numbers. Only the first so many `parts` are visited.
  template <class Visit>
  void forOwn(unsigned owner, const Visit& visit, size_t parts = SIZE_MAX) const {
    std::array<uint64_t, kItemsDealtAtOnce> numbers{};
    for (const Piece& piece : pieces_) {
      if (piece.part >= parts) return;
      uint64_t next = isSorted() ? piece.starts[owner] : piece.first;
      const uint64_t end = isSorted() ? piece.starts[owner + 1] : piece.first + piece.count;
      while (next < end) {
        size_t count = 0;
        if (isSorted()) {
          for (; next < end && count < kItemsDealtAtOnce; ++next)
            numbers[count++] = piece.first + piece.byOwner[next];
        } else {
          count = pick(piece.part, owner, next, end, numbers);
        }
        visit(piece.part, std::span(numbers).first(count));
      }
    }
  }

 private:
  static constexpr unsigned kMostOwnersWhoPick = 3;
  static constexpr uint64_t kShortestPiece = 1 << 10, kLongestPiece = 1 << 16;

  struct Piece {
    size_t part;
    uint64_t first, count;
    /// Numbers from `first` on, and where those of each owner start.
    Array<uint16_t> byOwner{};
    std::vector<uint32_t> starts{};
  };

  bool isSorted() const { return owners_ > kMostOwnersWhoPick; }

  size_t pick(size_t part, unsigned owner, uint64_t& next, uint64_t end,
              std::array<uint64_t, kItemsDealtAtOnce>& numbers) const {
    const unsigned owners = owners_;
    size_t count = 0;
    uint64_t number = next;
    for (; number < end && count < kItemsDealtAtOnce; ++number) {
      numbers[count] = number;
      count += owners == 1 || threadFor(hashOf_(part, number), owners) == owner ? 1 : 0;
    }
    next = number;
    return count;
  }

  void sort(Piece& piece) const {
    std::vector<uint16_t> owners(piece.count);
    std::vector<uint32_t> places(owners_ + 1);
    for (uint64_t at = 0; at < piece.count; ++at) {
      owners[at] = threadFor(hashOf_(piece.part, piece.first + at), owners_);
      ++places[owners[at] + 1];
    }
    std::partial_sum(places.begin(), places.end(), places.begin());
    piece.starts = places;
    piece.byOwner.grow(piece.count);
    for (uint64_t at = 0; at < piece.count; ++at) piece.byOwner[places[owners[at]]++] = at;
  }

  ThreadPool& pool_;
  unsigned owners_;
  HashOf hashOf_;
  std::vector<Piece> pieces_;
};

}  // namespace trivium::rt
