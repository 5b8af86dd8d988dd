#include "driver/database.h"

#include "driver/data_files.h"
#include "runtime/store/dataset.h"
#include "runtime/store/snapshot.h"

namespace trivium {

Database::Database(const std::vector<DataSource>& sources, std::optional<unsigned> threads,
                   const std::optional<std::string>& store, const Observer& observer)
    : Database(store ? rt::Snapshot::open(*store) : rt::Snapshot(), threads) {
  load(sources, observer);
}

Database::Database(const rt::Snapshot& snapshot, std::optional<unsigned> threads)
    : pool_(std::make_unique<rt::ThreadPool>(threads ? *threads : rt::availableCores())),
      data_(std::make_unique<rt::Dataset>(snapshot)) {}

Database::~Database() = default;

void Database::load(const std::vector<DataSource>& sources, const Observer& observer) {
  data_->apply(data_->read(filesFor(sources), *pool_, readObserverFor(observer)), *pool_);
}

const Prefixes& Database::prefixes() const { return data_->prefixes(); }

}  // namespace trivium
