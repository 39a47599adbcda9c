// NumPy's zip archives, through libzip: a sparse matrix from scipy.sparse.save_npz, or the named
// arrays of numpy.savez.
#include "sparse/io/files/formats.hpp"

#ifdef RITZ_LIBZIP
#include <zip.h>

#include "sparse/io/files/npy.hpp"
#include "sparse/io/files/optional_library.hpp"

namespace ritzpack::sparse::files {
namespace {

class Archive {
public:
    explicit Archive(const Source &source)
        : source_(source),
          library_(RITZ_LIBZIP, source, "a zip archive"),
          zip_(nullptr, RITZ_FROM(library_, zip_discard)) {
        int error = 0;
        zip_.reset(RITZ_FROM(library_, zip_open)(source.path().c_str(), ZIP_RDONLY, &error));
        if (!zip_)
            source.refuse("is a zip archive that is cut off or damaged; copy or fetch it again");
    }

    // Without their ending
    std::vector<std::string> arrays() const {
        std::vector<std::string> names;
        const zip_int64_t count = RITZ_FROM(library_, zip_get_num_entries)(zip_.get(), 0);
        for (zip_int64_t k = 0; k < count; ++k) {
            const char *name = RITZ_FROM(library_, zip_get_name)(zip_.get(), zip_uint64_t(k), 0);
            if (const std::string_view text = name ? name : ""; text.ends_with(".npy"))
                names.emplace_back(text.substr(0, text.size() - 4));
        }
        return names;
    }

    // Gives what use(array) does.
    template <class Use>
    auto with_array(const std::string &name, Use use) const {
        const std::string member = name + ".npy",
                          where = source_.path() + ", array " + excerpt(name);
        zip_stat_t facts{};
        if (RITZ_FROM(library_, zip_stat)(zip_.get(), member.c_str(), 0, &facts) != 0)
            source_.refuse("lacks the array ", excerpt(name), ", which a sparse matrix needs");
        const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
            RITZ_FROM(library_, zip_fopen)(zip_.get(), member.c_str(), 0),
            RITZ_FROM(library_, zip_fclose));
        if (!file) fail(RITZ_BAD_ARGUMENT, where, ": cannot be unpacked");
        const auto read = RITZ_FROM(library_, zip_fread);
        const double most =
            std::min(double(facts.size), kBestDeflation * source_.most_characters());
        Bytes bytes(where, most, [&](char *to, std::size_t count) {
            std::size_t done = 0;
            for (zip_int64_t some = 1; some > 0 && done < count; done += std::size_t(some))
                if ((some = read(file.get(), to + done, count - done)) < 0)
                    fail(RITZ_BAD_ARGUMENT, where, ": is damaged; copy or fetch the file again");
            return done;
        });
        NpyArray array(bytes);
        return use(array);
    }

private:
    const Source &source_;
    OptionalLibrary library_;
    std::unique_ptr<zip_t, decltype(&zip_discard)> zip_;
};

class SparseArrays {
public:
    SparseArrays(const Source &source, const Archive &archive)
        : source_(source), archive_(archive) {}

    Entries read(const std::vector<std::string> &names) {
        const std::string format = archive_.with_array("format", std::mem_fn(&NpyArray::text));
        const std::vector<double> sides = indices("shape");
        require(sides.size() == 2 && std::ranges::max(sides) < 1e18);
        entries_.set_size(source_.path(), Index(sides[0]), Index(sides[1]));
        values_ = archive_.with_array("data", [&](NpyArray &array) {
            if (array.is_complex()) entries_.field = Field::kComplex;
            entries_.make_room(source_.path(), array.count());
            require(!array.is_by_columns || array.shape.size() == 1);
            shape_ = array.shape;
            return array.numbers();
        });
        if (format == "coo")
            read_coordinates(std::ranges::count(names, "coords") > 0);
        else if (format == "csr" || format == "csc" || format == "bsr")
            read_compressed(format == "csc", format == "bsr");
        else if (format == "dia")
            read_diagonals();
        else
            source_.refuse("has the sparse format ", excerpt(format), "; save it as csr");
        return std::move(entries_);
    }

private:
    void require(bool holds) const {
        if (!holds) source_.refuse("the arrays of the sparse matrix do not fit each other");
    }
    std::vector<double> indices(const char *name) const {
        return archive_.with_array(name, std::mem_fn(&NpyArray::indices));
    }
    void add(double i, double j, Index k) {
        entries_.add_checked(source_.path(), i, j,
                             entries_.field == Field::kComplex
                                 ? std::complex(at(values_, 2 * k), at(values_, 2 * k + 1))
                                 : at(values_, k));
    }

    void read_coordinates(bool are_joined) {
        std::vector<double> both = indices(are_joined ? "coords" : "row");
        const std::vector<double> columns = are_joined ? std::vector<double>() : indices("col");
        require(shape_.size() == 1 && (are_joined || columns.size() == both.size()));
        both.insert(both.end(), columns.begin(), columns.end());
        require(double(both.size()) == 2 * shape_[0]);
        const auto count = Index(shape_[0]);
        for (Index k = 0; k < count; ++k) add(at(both, k), at(both, count + k), k);
    }

    void read_compressed(bool by_columns, bool in_blocks) {
        const std::vector<double> starts = indices("indptr"), others = indices("indices");
        require(shape_.size() == (in_blocks ? 3 : 1) && double(others.size()) == shape_[0]);
        const double height = in_blocks ? shape_[1] : 1, width = in_blocks ? shape_[2] : 1;
        require(starts.size() > 1 && width > 0 && std::ranges::is_sorted(starts) &&
                starts[0] == 0 && starts.back() <= shape_[0] &&
                double(starts.size() - 1) * height ==
                    double(by_columns ? entries_.columns : entries_.rows));
        Index next = 0;
        for (Index i = 0; i + 1 < std::ssize(starts); ++i)
            for (auto k = Index(at(starts, i)); k < Index(at(starts, i + 1)); ++k)
                for (Index p = 0; p < Index(height); ++p)
                    for (Index q = 0; q < Index(width); ++q) {
                        const double major = double(i) * height + double(p),
                                     minor = at(others, k) * width + double(q);
                        add(by_columns ? minor : major, by_columns ? major : minor, next++);
                    }
    }

    // Each diagonal is stored by the columns that it passes, and may reach beyond the matrix.
    void read_diagonals() {
        const std::vector<double> offsets = indices("offsets");
        require(shape_.size() == 2 && double(offsets.size()) == shape_[0]);
        for (Index d = 0; d < std::ssize(offsets); ++d)
            for (Index j = 0; j < std::min(Index(shape_[1]), entries_.columns); ++j)
                if (const double i = double(j) - at(offsets, d);
                    i >= 0 && i < double(entries_.rows))
                    add(i, double(j), d * Index(shape_[1]) + j);
    }

    const Source &source_;
    const Archive &archive_;
    Entries entries_;
    std::vector<double> shape_, values_;  // of the data
};

}  // namespace

Entries read_npz(const Source &source, Choice &choice) {
    const Archive archive(source);
    const std::vector<std::string> names = archive.arrays();
    if (std::ranges::count(names, "format") > 0 && std::ranges::count(names, "shape") > 0)
        return SparseArrays(source, archive).read(names);
    std::string wanted;
    bool has_any = false;
    for (const std::string &name : names) {
        const auto is_matrix = [](const NpyArray &array) {
            return array.holds_numbers() && array.shape.size() == 2;
        };
        if (!archive.with_array(name, is_matrix)) continue;
        has_any = true;
        if (choice.meets(name)) wanted = name;
    }
    if (!has_any)
        source.refuse("is a zip archive or a workbook with no matrix of NumPy's in it; unpack it, ",
                      "or save the sheet as CSV");
    choice.confirm();
    return archive.with_array(wanted, std::mem_fn(&NpyArray::matrix));
}

}  // namespace ritzpack::sparse::files
#else
ritzpack::sparse::files::Entries ritzpack::sparse::files::read_npz(const Source &source, Choice &) {
    source.refuse("is a zip archive such as an .npz file, and ritzpack was built without libzip; ",
                  "install that (Debian: libzip-dev) and build again, or save it as Matrix Market");
}
#endif
