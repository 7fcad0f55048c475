"""The names of people and bodies."""

from bianmu.values.typed import Context, Datum, Form, Typed


def agent(text: str, context: Context) -> Typed:
    return Typed(text, Datum(Form.AGENT, text))
