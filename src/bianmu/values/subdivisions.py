"""The subdivisions that follow a GY/Z 199 number, as concepts."""

from bianmu.model.namespaces import BM, local_name
from bianmu.model.statements import Statements
from bianmu.values.typed import Datum, Form


class Subdivisions:
    """Those of one classification. A concept's name is its table's and its code, as in `world-546`."""

    def __init__(self, ontology: Statements, classification: str) -> None:
        self._ontology = ontology
        self._classification = classification
        self._scheme = ontology.value(classification, BM + "subdivisions")

    def _datum(self, table: str, code: str) -> Datum:
        return Datum(Form.CLASS, f"{table}-{code}", local_name(self._scheme))

    def _has(self, table: str, code: str) -> bool:
        return f"{self._scheme}/{table}-{code}" in self._ontology.about

    def marked(self, table: str, code: str) -> list[Datum]:
        """For a code whose brackets say which table it is from. (714) is 四川省 (71) and then 各县 (4)."""
        further = f"{table}-further"
        area, last = code[:-1], code[-1]
        if not self._has(table, code) and self._has(table, area) and self._has(further, last):
            return [self._datum(table, area), self._datum(further, last)]
        return [self._datum(table, code)]

    def _from_tables_of(self, number: str, predicate: str, code: str) -> list[Datum]:
        tables = self._ontology.subjects(predicate, f"{self._classification}/{number}")
        return [self._datum(table, code) for table in map(local_name, tables) if self._has(table, code)]

    def written_apart(self, number: str, code: str) -> list[Datum]:
        """For digits after a space, as in `J161923 11`. Empty unless a special table of the class has them."""
        found = self._from_tables_of(number, BM + "appliesTo", code)
        for length in range(len(number), 0, -2):
            found += self._from_tables_of(number[:length], BM + "appliesUnder", code)
        return found

    def written_on(self, number: str) -> list[Datum]:
        """For a number's last two digits. Under most classes they would name a narrower class, as in J16351512."""
        return self._from_tables_of(number[:-2], BM + "appliesTo", number[-2:])
