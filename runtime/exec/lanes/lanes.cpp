#include "runtime/exec/lanes/lanes.h"

#include "runtime/exec/execution.h"

namespace trivium::rt {
namespace {

constexpr uint32_t kLanes = Reachability::kLanes;

// Costs, in rows of a single search.
constexpr int64_t kCostOfRecordingNode = 3;
constexpr int64_t kCostOfSweepingComponent = 6;
constexpr int64_t kCostOfBatch = 30;

/// Sharing starts once the sampled searches have found each term so often, and so many in all.
constexpr uint64_t kLeastOverlap = 3;
constexpr uint64_t kFewestSampledRows = 4096;
constexpr uint64_t kMostSampledSearches = 128;
/// One sample is trusted to speak for so many further searches.
constexpr uint64_t kSearchesForeseen = 64;

/// A product of inputs is not worth recording once it has so many steps for each term there is.
constexpr uint64_t kMostStepsPerTerm = 32;
constexpr uint64_t kStepsAlwaysRecorded = 1 << 22;
constexpr uint64_t kMostSteps = 1 << 27;
/// The record is dropped when it has so many times the components that a batch needs.
constexpr uint64_t kMostUnusedShare = 64;

template <class T>
void grow(Array<T>& items, Buffer<T>& buffer, uint32_t width) {
  const size_t used = buffer.cursor - items.data();
  items.grow(std::max<size_t>(size_t{256} * width, 2 * used));
  buffer = {items.data() + used, items.end()};
}

}  // namespace

Lanes::Lanes(const resource::Lanes& spec, const Layout& layout, const QueryTerms& terms)
    : spec_(spec),
      terms_(terms),
      width_(wordsOf(layout)),
      carried_(wordsOf(layout, spec.carriedColumns)),
      nextRest_(kLanes) {
  (spec.isForced ? view_.isShared : view_.isSampling) = 1;
}

void Lanes::makeRoom() {
  grow(waiting_, view_.waiting, width_);
  view_.firstWaiting = waiting_.data();
}

void Lanes::makeRoomForSteps() {
  const uint64_t mostSteps = spec_.isProduct ? std::clamp(kMostStepsPerTerm * terms_.size(),
                                                          kStepsAlwaysRecorded, kMostSteps)
                                             : kMostSteps;
  if (found_.size() >= mostSteps) {
    rest();
    searchesToRest_ = ~uint64_t{0};
    view_.found.cursor = found_.data();
  } else {
    grow(found_, view_.found, 1);
  }
}

uint32_t Lanes::startBatch(uint32_t first, uint32_t searchesToCome) {
  const auto waiting = static_cast<uint32_t>((view_.waiting.cursor - view_.firstWaiting) / width_);
  if (view_.isShared != 0 && credit_ < 0 && !spec_.isForced) rest();
  if (view_.isShared == 0 && view_.isSampling == 0) {
    if (searchesToRest_ > 0) return startSingleSearches(first, waiting);
    startSampling();
  }

  if (!carriesTheSame(first)) {
    std::copy_n(waitingRow(first), carried_.size(), carried_.begin());
    sampled_.clear();
    sampledRows_ = 0;
    isStale_ = true;
  }
  if (view_.isSampling != 0) {
    if (!expectsOverlap(uint64_t{waiting} - first + searchesToCome)) {
      if (++sampledSearches_ > kMostSampledSearches) rest();
      return first + 1;
    }
    view_.isSampling = 0;
    view_.isShared = 1;
    credit_ =
        static_cast<int64_t>(4 * std::max(sampledRows_, kLeastOverlap * sampled_.terms().size()));
  }

  isStale_ |= graph_.components() > kMostUnusedShare * (reachability_.size() + kLanes);
  view_.isExploring = 1;
  view_.startsAfresh = std::exchange(isStale_, false) ? 1 : 0;
  if (view_.startsAfresh != 0) graph_.clear();
  view_.found.cursor = found_.data();
  batchStart_ = first;
  batchEnd_ = first + 1;
  while (batchEnd_ < std::min(waiting, first + kLanes) && carriesTheSame(batchEnd_)) ++batchEnd_;
  return batchEnd_;
}

uint32_t Lanes::startSingleSearches(uint32_t first, uint32_t waiting) {
  const auto count = static_cast<uint32_t>(
      std::min<uint64_t>({searchesToRest_, waiting - first, Scouting::kSearchesPerBatch}));
  searchesToRest_ -= count;
  view_.isExploring = view_.startsAfresh = scouting_.paysFor(count) ? 1 : 0;
  view_.found.cursor = found_.data();
  if (view_.isExploring != 0) scoutedSearches_ += count;
  return first + count;
}

void Lanes::solveBatch() {
  if (view_.isShared == 0) return;
  const TermId* steps = found_.data();
  for (uint32_t row = batchStart_; row < batchEnd_; ++steps) row += *steps == kEndOfTerms ? 1 : 0;
  const uint32_t nodes = graph_.nodes();
  const uint32_t components = graph_.components();
  graph_.add({steps, view_.found.cursor}, terms_.size());
  reachability_.solve({found_.data(), steps});

  const int64_t cost = kCostOfRecordingNode * (graph_.nodes() - nodes) +
                       kCostOfSweepingComponent * static_cast<int64_t>(reachability_.size()) +
                       kCostOfBatch;
  // Savings from long ago must not keep it going.
  credit_ = std::min<int64_t>(credit_, 8 * cost + 16 * kFewestSampledRows) - cost;
  sharedSearches_ += batchEnd_ - batchStart_;
  collapsedNodes_ += (graph_.nodes() - nodes) - (graph_.components() - components);
}

uint32_t Lanes::list(TermId* terms) {
  const int64_t count = reachability_.list(view_.row - batchStart_, terms) - terms;
  credit_ += count * 7 / 8;
  return count;
}

void Lanes::sample(std::span<const TermId> terms) {
  sampled_.makeRoom(terms_.size());
  sampled_.insertAll(terms);
  sampledRows_ += terms.size();
}

void Lanes::startSampling() {
  view_.isSampling = 1;
  view_.isExploring = 0;
  sampled_.clear();
  sampledRows_ = sampledSearches_ = 0;
}

bool Lanes::expectsOverlap(uint64_t searchesLeft) const {
  if (sampledRows_ < kFewestSampledRows) return false;
  if (sampledRows_ >= kLeastOverlap * sampled_.terms().size()) return true;
  // Searches that are so large cannot avoid each other, so a second sample would be wasted.
  const uint64_t rows = sampledRows_ / sampledSearches_;
  return carried_.empty() &&
         rows * std::min(searchesLeft, kSearchesForeseen) >= 2 * kLeastOverlap * terms_.size();
}

void Lanes::rest() {
  // A product is not scouted, as that would not skip the terms that come out of its first join
  // again.
  const bool mayScout = view_.isSampling != 0 && !spec_.isProduct;
  scouting_ = Scouting(mayScout ? static_cast<double>(sampledRows_) / sampledSearches_ : 0);
  view_.isExploring = view_.isShared = view_.isSampling = 0;
  isStale_ = true;
  searchesToRest_ = std::exchange(nextRest_, std::min<uint64_t>(2 * nextRest_, 256 * kLanes));
}

uint64_t Lanes::bytes() const {
  return (waiting_.size() + found_.size()) * sizeof(uint32_t) + graph_.bytes() +
         reachability_.bytes() + sampled_.bytes();
}

void Lanes::addEvents(std::map<std::string, uint64_t>& events) const {
  events["searches in lanes"] += sharedSearches_;
  if (scoutedSearches_ > 0) events["searches scouted"] += scoutedSearches_;
  if (collapsedNodes_ > 0) events["nodes collapsed into cycles"] += collapsedNodes_;
}

LanesState::LanesState(const resource::Lanes& spec, const Layout& layout, Execution& execution) {
  for (unsigned thread = 0; thread < execution.threads(); ++thread)
    lanes_.emplace_back(spec, layout, execution.terms());
}

void LanesState::reset() {
  for (Lanes& lanes : lanes_) lanes.forget();
}

std::map<std::string, uint64_t> LanesState::events() const {
  std::map<std::string, uint64_t> counts;
  for (const Lanes& lanes : lanes_) lanes.addEvents(counts);
  return counts;
}

}  // namespace trivium::rt
