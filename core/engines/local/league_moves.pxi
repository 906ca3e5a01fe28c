# Moves that keep a round robin whole (Anagnostopoulos, Michel, Van Hentenryck and Vergados 2006). The view's first
# layer has the opponents, by team and round.

cdef class LeagueMoves(ChainMoves):
    cdef int64_t first_team

    def add_round_robin(self, list opponents, int64_t first_team):
        self.first_team = first_team
        for variable in opponents:
            self.domains[<int>variable].is_worked_out = True
        self.list_movable()

    cdef inline int opponent(self, int team, int day) noexcept:
        return self.values[self.cell(team, day)] - self.first_team

    cdef inline void set_opponent(self, int team, int day, int other) noexcept:
        self.proposal[self.proposed] = Change(self.first_team + other, self.cell(team, day))
        self.proposed += 1

    cdef inline bint swap_companions(self, int team, int day, int other, int other_day) noexcept:
        cdef const View* view = self.view
        cdef int layer
        for layer in range(1, view.layers):
            if not self.propose_swap(self.cell(layer * view.lines + team, day), self.cell(layer * view.lines + other, other_day)):
                return False
        return True

    cdef int swap_hosts(self, int length) except -1:
        """Of a team's games in a block of rounds."""
        cdef int day, first = self.block_over(self.place, length)
        for day in range(first, first + length):
            if not self.swap_companions(self.line, day, self.opponent(self.line, day), day):
                return self.apply(False)
        return self.apply(True)

    cdef bint swap_games(self, int team, int other, int day) noexcept:
        """The two teams take each other's game of this round."""
        cdef int ours = self.opponent(team, day), theirs = self.opponent(other, day)
        if ours != other:
            self.set_opponent(team, day, theirs)
            self.set_opponent(theirs, day, team)
            self.set_opponent(other, day, ours)
            self.set_opponent(ours, day, other)
        return self.swap_companions(team, day, other, day)

    cdef int swap_teams(self) except -1:
        cdef int day, other = self.other_than(self.line, self.view.lines)
        for day in range(self.view.places):
            if not self.swap_games(self.line, other, day):
                return self.apply(False)
        return self.apply(True)

    cdef int swap_teams_partly(self) except -1:
        """In one round, and then in each where the first would meet an opponent again."""
        cdef int gained, day = self.place, team = self.line, other = self.other_than(team, self.view.lines)
        if self.opponent(team, day) == other:
            return False
        while self.swap_games(team, other, day):
            gained, day = self.opponent(other, day), 0
            while self.opponent(team, day) != gained:
                day += 1
            if day == self.place:
                return self.apply(True)
        return self.apply(False)

    cdef int swap_rounds(self) except -1:
        """For one team, and for all that it is joined to by games in those two rounds."""
        cdef int team = self.line, day = self.place, other_day = self.other_than(day, self.view.places)
        while self.swap_companions(team, day, team, other_day):
            self.set_opponent(team, day, self.opponent(team, other_day))
            self.set_opponent(team, other_day, self.opponent(team, day))
            team, day, other_day = self.opponent(team, day), other_day, day
            if team == self.line:
                return self.apply(True)
        return self.apply(False)
