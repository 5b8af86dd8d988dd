#include "runtime/exec/tables/screen.h"

#include <algorithm>

#include "runtime/exec/execution.h"
#include "runtime/exec/rows/row_list.h"
#include "runtime/terms/language_tag.h"
#include "runtime/values/strings.h"

namespace trivium::rt {

ScreenState::ScreenState(const resource::Screen& spec, const Layout& layout, Execution& execution)
    : index_(*static_cast<const IndexView*>(execution.state(spec.triples).shared())),
      values_(execution.readableValues()),
      column_(spec.column),
      width_(wordsOf(layout)),
      batches_(execution.threads()) {
  using enum resource::Screen::Test;
  for (const auto& [test, operand] : spec.conditions) {
    QueryTerms& terms = execution.terms();
    conditions_.push_back({test, terms.value(terms.intern(operand.text()))});
    if ((test != LanguageIs && test != LanguageMatches) ||
        conditions_.back().operand.tag.kind != Kind::String)
      continue;
    testsLanguages_ = true;
    const std::string wanted = operand.view().content();
    for (size_t number = 1; number < excludesLanguage_.size(); ++number) {
      const std::string_view tag = languageNumbered(number);
      excludesLanguage_[number] |=
          !tag.empty() && (test == LanguageIs ? tag != wanted : !languageMatches(tag, wanted));
    }
  }
}

uint32_t ScreenState::screen(unsigned thread, uint32_t begin, uint32_t end, RowSpan& passed) {
  Batch& batch = batches_[thread];
  batch.rows.resize(size_t{kMostRows} * width_);
  batch.rowCount = 0;
  const uint32_t position =
      std::upper_bound(index_.offsets, index_.offsets + index_.positions, begin) - index_.offsets -
      1;
  const uint32_t next = column_ == 0 ? screenKeys(batch, position, begin, end)
                                     : screenRows(batch, position, begin, end);
  passed = {batch.rows.data(), batch.rowCount};
  return next;
}

template <class TermAt>
std::span<const uint32_t> ScreenState::select(Batch& batch, uint32_t count,
                                              const TermAt& termAt) const {
  values_.gather(count, termAt, batch.tags.data(), batch.payloads.data());
  // The middle one stands for the batch. Values with another tag all pass.
  const auto usual = static_cast<uint16_t>(batch.tags[count / 2]);
  if (batch.range.tagMask == 0 || (usual & batch.range.tagMask) != batch.range.tag)
    batch.range = rangeFor(std::bit_cast<Tag>(usual), conditions_);
  judge(batch, count);
  for (uint32_t at = 0; testsLanguages_ && at < count; ++at) {
    const auto tag = std::bit_cast<Tag>(static_cast<uint16_t>(batch.tags[at]));
    batch.verdicts[at] |= uint64_t{tag.kind == Kind::LangString && excludesLanguage_[tag.detail]}
                          << 63;
  }
  uint32_t passing = 0;
  for (uint32_t at = 0; at < count; ++at) {
    batch.selection[passing] = at;
    passing += ~batch.verdicts[at] >> 63;
  }
  return {batch.selection.data(), passing};
}

/// Each test ends in a sign bit, as not every CPU compares vectors of 64-bit numbers.
void ScreenState::judge(Batch& batch, uint32_t count) {
  using Numbers = uint64_t __attribute__((vector_size(16)));
  const PayloadRange range = batch.range;
  for (uint32_t at = 0; at < count; at += sizeof(Numbers) / sizeof(uint64_t)) {
    const auto payloads = cellAt<Numbers>(&batch.payloads[at]);
    const Numbers keys = payloads ^ ((0 - (payloads >> 63)) & range.flipped);
    const Numbers isOutside = (range.width >> 1) - ((keys - range.least) >> 1);
    const Numbers hasTag = ((cellAt<Numbers>(&batch.tags[at]) & range.tagMask) ^ range.tag) - 1;
    setCell(&batch.verdicts[at], isOutside & hasTag);
  }
}

uint32_t ScreenState::screenKeys(Batch& batch, uint32_t position, uint32_t begin,
                                 uint32_t end) const {
  const uint32_t* offsets = index_.offsets;
  const uint32_t last =
      std::lower_bound(offsets + position, offsets + index_.positions, end) - offsets;
  for (; position < last; position += std::min(kTermsAtOnce, last - position)) {
    const auto keyAt = [&](uint32_t at) { return TermId{index_.keyAt(position + at)}; };
    for (const uint32_t at : select(batch, std::min(kTermsAtOnce, last - position), keyAt)) {
      const uint32_t stop = std::min(end, offsets[position + at + 1]);
      for (uint32_t row = std::max(begin, offsets[position + at]); row < stop; ++row) {
        if (batch.rowCount == kMostRows) return row;
        copyRow(batch, position + at, row);
      }
    }
  }
  return end;
}

uint32_t ScreenState::screenRows(Batch& batch, uint32_t position, uint32_t begin,
                                 uint32_t end) const {
  while (begin < end && batch.rowCount + kTermsAtOnce <= kMostRows) {
    const uint32_t count = std::min(kTermsAtOnce, end - begin);
    const uint32_t* first = index_.rest + size_t{begin} * (width_ - 1) + column_ - 1;
    const auto termAt = [&](uint32_t at) { return TermId{first[size_t{at} * (width_ - 1)]}; };
    for (const uint32_t at : select(batch, count, termAt)) {
      while (index_.offsets[position + 1] <= begin + at) ++position;
      copyRow(batch, position, begin + at);
    }
    begin += count;
  }
  return begin;
}

void ScreenState::copyRow(Batch& batch, uint32_t position, uint32_t row) const {
  uint32_t* out = &batch.rows[size_t{batch.rowCount++} * width_];
  const uint32_t* rest = index_.rest + size_t{row} * (width_ - 1);
  out[0] = index_.keyAt(position);
  out[1] = rest[0];
  for (uint32_t word = 2; word < width_; ++word) out[word] = rest[word - 1];
}

}  // namespace trivium::rt
