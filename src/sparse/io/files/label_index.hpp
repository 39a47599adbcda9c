// Numbers for the labels of a file, in the order in which they come, until all are known.
#pragma once

#include <bit>
#include <unordered_map>

#include "sparse/io/files/entries.hpp"

namespace ritzpack::sparse::files {

class LabelIndex {
public:
    Row operator()(Label label) {
        const auto [place, is_new] =
            numbers_.try_emplace(std::bit_cast<std::uint64_t>(label), Row(labels_.size()));
        if (is_new) labels_.push_back(label);
        return place->second;
    }

    const Labels &labels() const { return labels_; }

    Labels ascending() const {
        Labels sorted = labels_;
        std::ranges::sort(sorted);
        return sorted;
    }

    // Turns one index of each entry into the place of its label among the ascending ones.
    void renumber(Entries &entries, Row Entries::Entry::*index) const {
        const Labels sorted = ascending();
        std::vector<Row> places;
        for (const Label &label : labels_)
            places.push_back(Row(std::ranges::lower_bound(sorted, label) - sorted.begin()));
        for (Entries::Entry &entry : entries.list) entry.*index = at(places, entry.*index);
    }

    // For a square matrix, whose rows and columns both have these numbers
    void finish(Entries &entries, const std::string &where) const {
        renumber(entries, &Entries::Entry::row);
        renumber(entries, &Entries::Entry::column);
        entries.labels = ascending();
        entries.set_size(where, std::ssize(labels_), std::ssize(labels_));
        entries.make_room(where, double(entries.list.size()));
    }

private:
    std::unordered_map<std::uint64_t, Row> numbers_;
    Labels labels_;
};

}  // namespace ritzpack::sparse::files
