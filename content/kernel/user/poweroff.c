// poweroff [STATUS]: turns the machine off, once the console has caught up.

#include "user.h"

int main(int argc, char **argv)
{
  poweroff(argc > 1 ? number("poweroff", argv[1]) : 0);
}
