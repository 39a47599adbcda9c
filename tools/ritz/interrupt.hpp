// Ctrl-C, or a batch system's SIGTERM, asks the solve to stop. A later one ends the program.
#pragma once

namespace cli {

void catch_interrupts();
bool is_interrupted();

}  // namespace cli
