#include "gmsh.hpp"

#include <spawn.h>
#include <sys/wait.h>

#include <cstring>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>

#include "output.hpp"

extern char **environ;  // NOLINT(readability-redundant-declaration): only glibc declares it

namespace kit {
namespace {

// Gmsh's numbers for the kinds of element.
constexpr std::size_t kTetrahedron4 = 4, kTetrahedron10 = 11;
bool is_surface_or_less(std::size_t type) {
    return type <= 3 || (type >= 8 && type <= 10) || type == 15 || type == 16;
}

class Reader {
public:
    explicit Reader(const std::string &path) : path_(path), file_(path) {
        if (!file_)
            throw std::invalid_argument("cannot read " + path + ": " + std::strerror(errno));
    }

    Mesh read() {
        find("$MeshFormat");
        const auto version = first<std::string>("a version");
        if ((version != "2.2" && version != "4.1") || next<int>("a file type") != 0)
            fail("a text file of format 2.2 or 4.1, which 'gmsh -0 -format msh41' writes");
        const bool in_blocks = version == "4.1";
        find("$Nodes");
        for (auto left = first<std::size_t>("a count"); left > 0; --left)
            in_blocks ? read_node_block() : read_node(first<std::size_t>("a node's number"));
        find("$Elements");
        for (auto left = first<std::size_t>("a count"); left > 0; --left)
            in_blocks ? read_element_block() : read_tagged_element();
        if (mesh_.nodes.empty()) fail("tetrahedra; use 'gmsh -3', and name a Physical Volume");
        return mesh_;
    }

private:
    [[noreturn]] void fail(const std::string &expected) const {
        throw std::invalid_argument(path_ + ':' + std::to_string(line_number_) + ": expected " +
                                    expected);
    }

    void next_line(const std::string &expected) {
        std::string text;
        ++line_number_;
        if (!std::getline(file_, text)) fail(expected + ", but the file ends");
        line_ = std::istringstream(text);
    }

    template <typename Value>
    Value next(const char *expected) {
        Value value{};
        if (!(line_ >> value)) fail(expected);
        return value;
    }

    template <typename Value>
    Value first(const char *expected) {
        next_line(expected);
        return next<Value>(expected);
    }

    void find(const std::string &section) {
        for (std::string word; word != section; line_ >> word) next_line(section);
    }

    void read_node(std::size_t tag) {
        points_[tag] = {next<double>("x"), next<double>("y"), next<double>("z")};
    }

    // A block opens with its entity's dimension and number, then its kind and its size.
    std::array<std::size_t, 2> read_block_head() {
        first<int>("a dimension");
        next<int>("an entity's number");
        return {next<std::size_t>("a block's kind"), next<std::size_t>("a block's size")};
    }

    void read_node_block() {
        std::vector<std::size_t> tags;
        for (std::size_t left = read_block_head()[1]; left > 0; --left)
            tags.push_back(first<std::size_t>("a node's number"));
        for (const std::size_t tag : tags) {
            next_line("coordinates");
            read_node(tag);
        }
    }

    void read_element_block() {
        for (auto [type, left] = read_block_head(); left > 0; --left) {
            first<std::size_t>("an element's number");
            read_element(type);
        }
    }

    void read_tagged_element() {
        first<std::size_t>("an element's number");
        const auto type = next<std::size_t>("an element's type");
        for (int left = next<int>("a count of tags"); left > 0; --left) next<int>("a tag");
        read_element(type);
    }

    // Only the nodes of tetrahedra become points of the mesh.
    void read_element(std::size_t type) {
        if (is_surface_or_less(type)) return;
        if (type != kTetrahedron4 && type != kTetrahedron10)
            fail("tetrahedra of order 1 or 2, not elements of type " + std::to_string(type));
        const Shape shape = type == kTetrahedron4 ? Shape::kTetrahedron4 : Shape::kTetrahedron10;
        if (!mesh_.nodes.empty() && shape != mesh_.shape) fail("tetrahedra of one order");
        mesh_.shape = shape;
        for (std::size_t i = 0; i < node_count(shape); ++i) {
            const auto tag = next<std::size_t>("a node's number");
            if (!points_.contains(tag)) fail("a node of $Nodes, not " + std::to_string(tag));
            const auto [index, is_new] = indices_.emplace(tag, mesh_.points.size());
            if (is_new) mesh_.points.push_back(points_[tag]);
            mesh_.nodes.push_back(index->second);
        }
    }

    std::string path_;
    std::ifstream file_;
    std::istringstream line_;
    std::size_t line_number_ = 0;
    std::map<std::size_t, Point> points_;         // by Gmsh's number
    std::map<std::size_t, std::size_t> indices_;  // from Gmsh's number to the mesh's
    Mesh mesh_;
};

}  // namespace

Mesh read_gmsh(const std::string &path) { return Reader(path).read(); }

Mesh run_gmsh(const std::string &name, const std::string &geometry) {
    write_file(name + ".geo", [&](std::ostream &file) { file << geometry; });
    std::vector<std::string> words = {"gmsh",    name + ".geo",  "-3", "-order",
                                      "2",       "-optimize_ho", "-v", "1",
                                      "-format", "msh41",        "-o", name + ".msh"};
    std::vector<char *> arguments(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();

    pid_t child = 0;
    if (const int error = posix_spawnp(&child, "gmsh", nullptr, nullptr, arguments.data(), environ))
        throw std::runtime_error(std::string("cannot run gmsh: ") + std::strerror(error) +
                                 "; install the package gmsh");
    int status = 0;
    if (waitpid(child, &status, 0) != child || status != 0)
        throw std::runtime_error("gmsh could not mesh " + name + ".geo");
    return read_gmsh(name + ".msh");
}

}  // namespace kit
