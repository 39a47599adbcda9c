// The standard headers that most sources read. The build precompiles them, which saves about a
// second for each file. Sources still include what they use.
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <coroutine>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <random>
#include <span>
#include <sstream>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>
