"""Laying one member out for the kernel, and running it."""

import numpy as np

from shallows.core.calendar import YEAR
from shallows.core.protocol import Batch, State
from shallows.kernels.lanes import WIDTH
from shallows.kernels.maths import in_season
from shallows.kernels.rows import Rows, aligned_zeros
from shallows.models.fish import day, layout
from shallows.models.fish.assemblage import Assemblage
from shallows.models.fish.checks import window
from shallows.models.fish.layout import Community, Days, Fish, Food, Hunt, Ledger, Takers
from shallows.models.fish.parameters import DIETS, GEARS
from shallows.models.shared.super_individuals import drawing_threshold

#: The kernel gets at most this many days at a time, so that Ctrl-C is soon heard.
LONGEST_CALL = 50 * YEAR


class Members:
    """A batch's parameters as the kernel wants them."""

    def __init__(
        self, model: Assemblage, batch: Batch, state: State, open_bed: np.ndarray, nursery: np.ndarray
    ) -> None:
        self.model, self.batch, self.state = model, batch, state
        self.open_bed, self.nursery = open_bed, nursery
        self.records = {name: table.records(batch) for name, table in model.tables.items()}
        self.matrices = {name: table.of(batch) for name, table in model.matrices.items()}
        # What can be worked out for all members at once is, since a member's own turn holds the interpreter.
        self.diets, self.tastes = _diets(self.records["traits"]), self._tastes()
        self.takes = self._takes()
        self.thresholds = drawing_threshold(
            model.settings["super_individuals.mortality"], model.column(batch, "super_individuals.draw_below")
        )
        self.littoral, self.hectares = (
            model.column(batch, f"lake.{x}") for x in ("littoral_share", "hectares")
        )
        self._windows: dict[tuple[int, int], Days] = {}

    def live(self, member: int, first: int, stops: np.ndarray) -> tuple[State, np.ndarray]:
        """The member's new state, and its [stop, sum]. Each call to the kernel must end on a stop."""
        model, fish = self.model, self._fish(member)
        community, food, ledger = self.community(member), self.food(member), self._ledger()
        kinds, hunt = len(model.labels), _room_to_hunt(model.places)

        sums, takers = (
            np.zeros((len(stops), len(ledger.entries) + kinds**2 + len(model.stocks))),
            self.takers(member),
        )
        for start in range(first, stops[-1] + 1, LONGEST_CALL):
            own = slice(*np.searchsorted(stops, [start, start + LONGEST_CALL]))
            days = self.days(member, np.arange(start, stops[own][-1] + 1))
            day.live(community, food, takers, fish, hunt, ledger, days, start, stops[own], sums[own])

        after = {name: getattr(fish, name)[None] for name in layout.STATE} | {"food": food.biomass[None]}
        after |= {name: community.seasons[name][None] for name in layout.SEASON.names or ()}
        return after, sums

    def _fish(self, member: int) -> Fish:
        fields = aligned_zeros(len(layout.FISH), len(self.model.owners))
        fields[: len(layout.STATE)] = [self.state[name][member] for name in layout.STATE]
        packs = Rows(layout.FISH, fields.reshape(len(fields), -1, WIDTH).transpose(1, 0, 2))
        by_slot = {name: own for name, own in zip(layout.FISH, fields, strict=True) if name in Fish._fields}
        return Fish(packs, Rows.zeros(("share",), len(packs), len(DIETS)), **by_slot)

    def community(self, member: int) -> Community:
        model = self.model
        seasons = np.zeros(len(model.labels), layout.SEASON)
        for name in layout.SEASON.names or ():
            seasons[name] = self.state[name][member]
        return Community(
            self.records["traits"][member],
            model.places,
            seasons,
            model.scores,
            self.matrices["growth"][member, 0] > 0,
            self.matrices["predation"][member, 0] > 0,
            self.diets[member],
            self.tastes[member],
            float(self.littoral[member]),
            float(self.hectares[member]),
            float(self.thresholds[member]),
            int(self.batch.seeds[member]),
        )

    def _tastes(self) -> np.ndarray:
        """A limit that is not given for the pair is the predator's own, over the prey's bulk."""
        traits, tastes = self.records["traits"], np.zeros(self.matrices["prey"].shape, layout.TASTE)
        low, high = (
            np.where(
                np.isnan(own), traits[f"prey_ratio_{end}"][..., None] / traits["as_prey_bulk"][:, None], own
            )
            for end in ("min", "max")
            for own in [self.matrices[f"prey_ratio.{end}_for"]]
        )
        tastes["liking"] = self.matrices["prey"] * traits["as_prey_liking"][:, None]
        tastes["shortest"], tastes["longest"] = 1 / high, 1 / np.minimum(low, high)
        return tastes

    def food(self, member: int) -> Food:
        model = self.model
        return Food(
            self.records["food"][member],
            np.array([DIETS.index(model.settings[f"food.{stock}.kind"]) for stock in model.stocks], np.int64),
            np.array([path.endswith(".capacity") for path in model.supplies], bool),
            self.matrices["grazing"][member, 0] > 0,
            self.state["food"][member].copy(),
            self.matrices["food"][member],
            float(self.open_bed[member]),
            *np.zeros((2, len(model.labels), 3, 2)),
        )

    def takers(self, member: int) -> Takers:
        model, causes = self.model, len(layout.CAUSES) + len(self.model.takers)
        return Takers(
            self.records["birds"][member],
            self.records["gear"][member],
            self.records["removals"][member],
            np.array([GEARS.index(model.settings[f"{table}.kind"]) for table in model.gear], np.int64),
            self.takes[member],
            self.matrices["spawning_factor"][member],
            Rows.zeros(("chance",), causes, len(model.owners) // WIDTH),
            np.ones(causes, bool),
        )

    def _takes(self) -> np.ndarray:
        """[member, taker, species]"""
        model, kept = self.model, self.matrices["efficiency"] * (1 - self.matrices["returned"])
        removed = np.zeros((len(self.batch), len(model.removals), len(model.labels)))
        for index, table in enumerate(model.removals):
            removed[:, index] = [x in (model.settings[f"{table}.fish"] or model.labels) for x in model.labels]
        return np.concatenate([self.matrices["birds"], kept, removed], axis=1)

    def days(self, member: int, days: np.ndarray) -> Days:
        if (span := (days[0], days[-1])) not in self._windows:
            self._windows[span] = self._days(days)
        day_of_year, *by_member = self._windows[span]
        return Days(day_of_year, *(each[member] for each in by_member))

    def _days(self, days: np.ndarray) -> Days:
        """With a first axis of members, on all but the day of the year."""
        model, batch, settings = self.model, self.batch, self.model.settings
        day_of_year = model.calendar.day_of_year(days).astype(float)

        def columns(paths: list[str]) -> np.ndarray:
            found = np.empty((len(batch), len(days), len(paths)))
            for index, path in enumerate(paths):
                found[..., index] = model.forcing(batch, path, days)
            return found

        pressure = np.zeros((len(batch), len(days), len(model.takers)))
        seasonal = [*self.records["birds"].T[..., None], *self.records["gear"].T[..., None]]
        for taker, (table, path) in enumerate(zip(model.takers, model.pressures, strict=True)):
            if taker < len(seasonal):
                (first, last), season = window(settings, table), seasonal[taker]
                there = (
                    in_season(day_of_year, season["first_day"], season["last_day"])
                    * (days >= first)
                    * (days <= last)
                )
                pressure[..., taker] = there * model.forcing(batch, path, days)
            elif not settings.is_steady:
                when = model.calendar.moment(settings[f"{table}.when"], settings[f"{table}.day"])
                pressure[:, (days == when) & (days >= 0), taker] = model.column(batch, path)[:, None]
        recruits = columns([f"fish.{label}.recruitment.number" for label in model.labels])
        recruits *= (
            1 + (self.records["traits"]["recruitment_nursery"][:, None] - 1) * self.nursery[:, None, None]
        )
        temperature = model.forcing(batch, "lake.temperature", days)
        return Days(day_of_year, temperature, recruits, columns(model.supplies), pressure)

    def _ledger(self) -> Ledger:
        kinds, causes = len(self.model.labels), len(layout.CAUSES) + len(self.model.takers)
        lanes = aligned_zeros(kinds * (len(layout.ACCOUNT) + 2 * causes), WIDTH)
        accounts, deaths = lanes[: kinds * len(layout.ACCOUNT)], lanes[kinds * len(layout.ACCOUNT) :]
        return Ledger(
            Rows(layout.ACCOUNT, accounts.reshape(kinds, -1, WIDTH)),
            Rows(("mass", "number"), deaths.reshape(kinds, causes, 2, WIDTH)),
            np.zeros((kinds, kinds)),
            Rows(("amount",), lanes[:, None]),
        )


def _diets(traits: np.ndarray) -> np.ndarray:
    diets = np.zeros((*traits.shape, len(DIETS)), layout.DIET)
    for own, kind in zip(np.moveaxis(diets, -1, 0), DIETS, strict=True):
        own["shortest"] = traits[f"diet_{kind}_min_length"] ** traits["diet_power"]
        own["longest"] = traits[f"diet_{kind}_max_length"] ** traits["diet_power"]
        own["half_saturation"] = traits[f"diet_{kind}_half_saturation"]
        own["portion"] = 1 / traits[f"diet_{kind}_energy"]
    return diets


def _room_to_hunt(places: np.ndarray) -> Hunt:
    species, slots = len(places), places["end_pack"][-1] * WIDTH
    most = np.max(places["end_pack"] - places["first_pack"]) * WIDTH
    return Hunt(
        order=np.arange(slots, dtype=np.uint64),
        hunting=np.zeros(species, np.int64),
        hunters=np.zeros((species, most), np.uint64),
        lengths=np.zeros((species, most + 2)),
        kinks=Rows.zeros(("rank",), species, slots // WIDTH, 3),
        sums=aligned_zeros(most + 1, 4),
        asked=Rows.zeros(("share",), species, slots // WIDTH),
    )
