#include "parallel/collective.hpp"

#include "machine/failure.hpp"

namespace ritzpack {
namespace {

constexpr int kPieces = 2;  // of a digest; two that differ pass for the same once in 2^32 times
constexpr Index kDigestLength = 2 * kPieces;
constexpr size_t kLongestText = sizeof Fault::text + 32;

// Numbers are all the same if their sum and the sum of their squares are those of one of them. That
// holds on every process or on none.
bool all_equal(double mine, double sum, double squares, Index count) {
    return std::round(sum) == double(count) * mine &&
           std::round(squares) == double(count) * mine * mine;
}

}  // namespace

Task<> Collective::ask_host() {
    sound_requests_ += !channel_.fault;
    co_await Pause();
}

// The last number counts the processes, and so shows whether the host has answered. One that stops
// or fails need not have, while the others wait for it, so it is asked once more.
Task<> Collective::exchange(List<double> &numbers) {
    numbers.push_back(1);
    for (bool again = true; again;) {
        const bool sound = !channel_.fault;
        ritz_request &request = channel_.request;
        request.job = RITZ_SUM;
        request.scalar = RITZ_REAL64;
        request.rows = request.y_rows = request.ldy = numbers.size();
        request.columns = 1;
        request.x = nullptr;
        request.y = numbers.data();
        request.ldx = request.adjoint = request.level = 0;
        request.step = channel_.steps;
        request.estimates = 0;
        ++channel_.work(RITZ_SUM);
        co_await ask_host();
        again = sound && channel_.fault && numbers.back() == 1;
    }
    const double count = std::round(numbers.back());
    numbers.pop_back();
    if (processes_ == 0 && count >= 1 && count < 0x1p31) processes_ = Index(count);
    if (processes_ > 0 && count == double(processes_)) co_return;
    if (channel_.fault) throw Failure(channel_.fault.status, channel_.fault.text);
    if (!std::isfinite(count))
        throw Failure(RITZ_NOT_FINITE, "the host's sum gave a NaN or an infinity");
    throw Failure(RITZ_HOST_FAILED, "the host's sum of a 1 from each process gave ", count,
                  "; answer every RITZ_SUM, for all of its `rows` doubles");
}

void Collective::put_forward(List<double> &numbers, const Digest &digest) const {
    for (int k = 0; k < kPieces; ++k)
        numbers.insert(numbers.end(), {digest.piece(k), digest.piece(k) * digest.piece(k)});
}

bool Collective::is_common(const double *sums, const Digest &digest) const {
    for (int k = 0; k < kPieces; ++k)
        if (!all_equal(digest.piece(k), sums[2 * k], sums[2 * k + 1], processes_)) return false;
    return true;
}

Task<> Collective::sum(double *entries, Index count) {
    List<double> numbers;
    numbers.reserve(size_t(count + kDigestLength + 2));
    numbers.assign(entries, entries + count);
    numbers.push_back(channel_.fault ? 1 : 0);
    put_forward(numbers, history);
    co_await exchange(numbers);
    if (numbers[count] != 0) co_await end_by_first_fault();
    if (!is_common(&numbers[count + 1], history))
        throw Failure(RITZ_INTERNAL_ERROR, "the processes have got different results from the ",
                      R"(same numbers; set "agreement" to "always")");
    std::copy_n(numbers.begin(), count, entries);
}

Task<List<int>> Collective::compare(const List<Digest> &digests) {
    List<double> numbers;
    for (const Digest &digest : digests) put_forward(numbers, digest);
    co_await sum(numbers.data(), numbers.size());
    List<int> same;
    for (Index k = 0; k < digests.size(); ++k)
        same.push_back(is_common(&numbers[k * kDigestLength], digests[k]));
    co_return same;
}

Task<> Collective::broadcast(void *data, Index bytes, bool speaks) {
    if (bytes == 0) co_return;
    List<std::uint32_t> words((bytes + 3) / 4);
    if (speaks) std::memcpy(words.data(), data, size_t(bytes));
    List<double> numbers;
    numbers.assign(words.begin(), words.end());
    co_await sum(numbers.data(), numbers.size());
    for (Index k = 0; k < words.size(); ++k) words[k] = std::uint32_t(std::llround(numbers[k]));
    std::memcpy(data, words.data(), size_t(bytes));
}

// Processes have no ranks here. At the first letter in which the texts differ, those above the mean
// are withdrawn, until only copies of one are left.
Task<Collective::Vote> Collective::least(std::optional<std::string> text) {
    if (text) text->resize(kLongestText);
    for (;;) {
        List<double> numbers(2 * kLongestText + 1);
        const auto letter = [&](size_t k) { return double(std::uint8_t((*text)[k])); };
        for (size_t k = 0; text && k < kLongestText; ++k) {
            numbers[Index(2 * k)] = letter(k);
            numbers[Index(2 * k + 1)] = letter(k) * letter(k);
        }
        numbers.back() = text ? 1 : 0;
        co_await exchange(numbers);
        Vote vote{"", std::llround(numbers.back())};
        while (vote.voices > 0 && vote.text.size() < kLongestText) {
            const size_t k = vote.text.size();
            const double *sums = &numbers[Index(2 * k)];
            const double mean = std::floor(std::round(sums[0]) / double(vote.voices));
            if (!all_equal(mean, sums[0], sums[1], vote.voices)) {
                if (text && letter(k) > mean) text.reset();
                break;
            }
            if (mean == 0) co_return vote;
            vote.text += char(std::uint8_t(mean));
        }
        if (vote.voices == 0 || vote.text.size() == kLongestText) co_return vote;
    }
}

// The earliest fault is the cause, and later ones may be its effects. Of two at the same request,
// an error goes before a stop.
Task<> Collective::end_by_first_fault() {
    constexpr Index kPadding = 1'000'000'000'000'000;  // gives all counts the same length
    constexpr size_t kStatusAt = 16;
    std::optional<std::string> mine;
    if (const Fault &fault = channel_.fault)
        mine = sentence(kPadding + sound_requests_, char('m' + fault.status), fault.text);
    const Vote first = co_await least(mine);
    if (first.text.size() <= kStatusAt)
        throw Failure(RITZ_HOST_FAILED, "the host's sum of a 0 from each process is not 0");
    const int status = first.text[kStatusAt] - 'm';
    const std::string text = first.text.substr(kStatusAt + 1);
    if (first.voices == processes_ || status == RITZ_STOPPED) throw Failure(status, text);
    std::optional<std::string> name;
    if (mine == first.text) name = speaker;
    const Vote who = co_await least(name);
    throw Failure(status, text, " (on ", first.voices, " of ", processes_, " processes",
                  first.voices == 1 ? ": " : ", such as ", who.text, ")");
}

}  // namespace ritzpack
