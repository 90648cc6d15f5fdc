#include "solvers/places/row_places.h"

#include <utility>

#include "runtime/threads.h"

namespace sparsekm {

RowPlaces::RowPlaces(const Source& source, Buffer<Member> members, Context& context)
    : source_(&source),
      context_(&context),
      row_work_(1 + source.scan_length()),
      members_(std::move(members)) {
  source.prepare_scans(context);
  lists_.open(rows(), row_work_);
  lists_.first_aim = lists_.full_aim();
  new_place(kNone);
}

Extremes RowPlaces::scan_all(const double* prices) {
  const Count together = std::max(source_->rows_per_scan(), source_->rows_per_task());
  const Count grain = together * (1 + (kEntriesPerTask / (row_work_ * together)));
  const bool may_stop = source_->known_floor().has_value();
  const int team = rows() > grain ? team_size(*context_) : 1;
  std::vector<RowSpace> spaces(team);
  std::vector<Extremes> found(team, kNoExtremes);
  parallel_for({context_->control(), team}, out() > 0 ? rows() : 0, grain,
               [&](Count begin, Count end, int worker) {
                 if (may_stop && context_->out_of_time()) return;
                 const Extremes some =
                     source_->scan(static_cast<Index>(begin), static_cast<Index>(end - begin),
                                   prices, lists_, spaces[worker]);
                 if (prices != nullptr) return;
                 if (!is_valid(some)) throw InvalidEntry();
                 found[worker] = merged(found[worker], some);
                 context_->advance_by(end - begin);
               });
  context_->counters.row_scans += rows();
  context_->spend(rows() * row_work_ / kScanSpeedup);
  return std::accumulate(found.begin(), found.end(), kNoExtremes, merged);
}

void RowPlaces::scan(Index row, const double* prices) {
  constexpr Index kFewPlaces = 4;  // a plain scan picks enough entries beside theirs
  context_->spend((Count{4} * lists_.capacity) + (row_work_ / kScanSpeedup));
  if (out() > 0 && members_[row].places - members_[row].empty <= kFewPlaces) {
    source_->scan(row, 1, prices, lists_, space_);
    for_each_filled(row, [&](Index place) { unlist(row, col_of_row[place]); });
    ++context_->counters.row_scans;
    // A source promises only that its very best entry is within the bound, and that may be held.
    if (best_listed(row, prices, false).value <= lists_.heads[row].bound) return;
  }
  if (const Row entries = unheld(row); entries.size > 0) {
    shortlist(entries, row, source_->is_dense(), prices, lists_, space_);
  } else {
    lists_.heads[row] = {kInfinity, 0};
  }
}

Row RowPlaces::unheld(Index row) {
  const Row entries = source_->read(row, space_);
  double* costs = room_for(entries.size, masked_);
  ++context_->counters.row_scans;
  context_->spend(1 + (entries.size * source_->entry_work() / 2));
  if (source_->is_dense()) {
    std::copy_n(entries.costs, entries.size, costs);
    for_each_filled(row, [&](Index place) { costs[col_of_row[place]] = kInfinity; });
    return {entries.cols, costs, entries.size};
  }
  is_held_.resize(out(), 0);
  for_each_filled(row, [&](Index place) { is_held_[col_of_row[place]] = 1; });
  for (Index k = 0; k < entries.size; ++k) {
    costs[k] = is_held_[entries.cols[k]] != 0 ? kInfinity : entries.costs[k];
  }
  for_each_filled(row, [&](Index place) { is_held_[col_of_row[place]] = 0; });
  return {entries.cols, costs, entries.size};
}

Index RowPlaces::new_place(Index row) {
  if (unused_.empty()) {
    if (std::ssize(links_) > kMaxSide) throw TooLarge("the answer would have too many pairs");
    unused_.push_back(static_cast<Index>(links_.size()));
    links_.emplace_back();
    col_of_row.emplace_back();
    cost_of_row.emplace_back();
  }
  const Index place = unused_.back();
  unused_.pop_back();
  links_[place].row = row;
  col_of_row[place] = kNone;
  cost_of_row[place] = 0;
  return place;
}

Index RowPlaces::fill(Index place, Index col, double cost) {
  const Index row = row_of(place);
  Member& member = members_[row];
  if (col != out()) {
    links_[place] = {row, kNone, member.first};
    if (member.first != kNone) links_[member.first].previous = place;
    member.first = place;
    unlist(row, col);
  } else if (member.empty++ == 0) {
    member.out_place = place;
  } else {
    unused_.push_back(place);
    return member.out_place;
  }
  col_of_row[place] = col;
  cost_of_row[place] = cost;
  return place;
}

Index RowPlaces::vacate(Index place, const double* prices) {
  const auto [row, previous, next] = links_[place];
  Member& member = members_[row];
  if (col_of_row[place] != out()) {
    (previous == kNone ? member.first : links_[previous].next) = next;
    if (next != kNone) links_[next].previous = previous;
    list(row, col_of_row[place], cost_of_row[place], prices);
  } else if (--member.empty == 0) {
    member.out_place = kNone;
  } else {
    return new_place(row);
  }
  col_of_row[place] = kNone;
  return place;
}

void RowPlaces::unlist(Index row, Index col) {
  Index* cols = &lists_.cols[lists_.place_of(row)];
  double* costs = &lists_.costs[lists_.place_of(row)];
  Index& size = lists_.heads[row].size;
  const auto k = std::find(cols, cols + size, col) - cols;
  if (k == size) return;
  --size;
  cols[k] = cols[size];
  costs[k] = costs[size];
}

// A full list gives up its worst entry, which the bound must then cover.
void RowPlaces::list(Index row, Index col, double cost, const double* prices) {
  Index* cols = &lists_.cols[lists_.place_of(row)];
  double* costs = &lists_.costs[lists_.place_of(row)];
  auto& [bound, size] = lists_.heads[row];
  cols[size] = col;
  costs[size] = cost;
  if (++size <= lists_.capacity) return;
  const auto value_at = [&](Index k) { return costs[k] + prices[cols[k]]; };
  const Index worst = std::ranges::max(std::views::iota(0, size), {}, value_at);
  bound = std::min(bound, value_at(worst));
  unlist(row, cols[worst]);
}

}  // namespace sparsekm
