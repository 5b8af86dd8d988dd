#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/store/files/file.h"
#include "runtime/store/files/format.h"
#include "runtime/store/layer.h"
#include "runtime/terms/stored_terms.h"

namespace trivium::rt {

/// One mapped file of a store: a layer, and the terms that came with it. Opening it reads a few
/// blocks, whatever its size.
class Segment final : public Layer {
 public:
  Segment(const File& file, const std::string& folder, const SegmentRecord& record);

  size_t size() const override { return pieces_.size() + saturatedPieces_.size(); }
  PartitionKey keyAt(size_t at) const override;
  Piece pieceAt(size_t at) const override;
  uint64_t weight() const override { return rows_ + terms_.tags.size(); }
  const PieceDirectory* directory() const override { return directory_ ? &*directory_ : nullptr; }

  const StoredTerms& terms() const { return terms_; }
  /// Its share of the TripleIndex.
  const Layer& parts() const { return parts_; }
  const CheckedFile& file() const { return file_; }
  /// As in StoreManifest.
  const std::vector<std::string>& neededToWrite() const { return neededToWrite_; }

 private:
  struct Parts final : Layer {
    size_t size() const override { return pieces.size(); }
    PartitionKey keyAt(size_t at) const override { return pieces[at].key; }
    Piece pieceAt(size_t at) const override { return pieces[at]; }
    uint64_t weight() const override { return pieces.size() * pieces.front().rows(); }

    std::vector<Piece> pieces;
    std::array<Objects, 3> objects{};
  };

  const PieceRecord& recordAt(size_t at) const;
  Adjacency adjacencyAt(const AdjacencyRecord& record) const;

  CheckedFile file_;
  CheckedArray<PieceRecord> pieces_, saturatedPieces_;
  std::optional<PieceDirectory> directory_;
  Parts parts_;
  StoredTerms terms_;
  uint64_t rows_;
  Array<Objects> objects_;
  std::vector<std::string> neededToWrite_;
};

}  // namespace trivium::rt
