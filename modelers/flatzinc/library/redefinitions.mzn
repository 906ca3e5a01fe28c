% MiniZinc writes set variables as Booleans.
include "nosets.mzn";
