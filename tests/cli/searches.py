"""Random patterns and flags: lzdgrep on archives must answer as grep does on their texts.

Usage: searches.py LOCALE [SEED [CASES]], in an empty directory.
"""

import os
import random
import re
import subprocess
import sys

LOCALE, SEED, CASES = (sys.argv[1:] + ["1", "150"][len(sys.argv) - 2 :])[:3]
ENVIRONMENT = {**os.environ, "LC_ALL": LOCALE}
rng = random.Random(f"{LOCALE} {SEED}")

COMMON = "the request was served in time by node a ab 17 404".split()
RARE = """
    Mississippi-kiosk MISSISSIPPI-KIOSK Miſſıſſıppı-kıoſk mİssİssİppİ-Kiosk Überweisung ÜBERWEISUNG
    соединение СОЕДИНЕНИЕ caféteria-menu cafeteria-menu cafteria-menu colour-wheel color-wheel
    www.example.org wwwxexample-org price[0]=$12.50 path\\to\\nowhere f(x)|g(y)+z? {"id":{2}}
    aaaaaaab-tail bbbbbbbb star*light^two""".split()
RARE += [f"{rng.getrandbits(96):024x}" for _ in range(12)]
PATTERNS_FOR_ALL_LINES = ["", "a", "e.u", "^", "[0-9]*"]


def make_lines(size, rare_count):
    pool = [" ".join(rng.choices(COMMON, k=rng.randrange(16))) for _ in range(200)]
    lines = rng.choices(pool, k=size // 32)
    for word in rng.choices(RARE, k=rare_count):
        at = rng.randrange(len(lines))
        lines[at] = rng.choice([word, f"{lines[at]} {word}", f"{word}x {lines[at]}"])
    return "".join(line + "\n" for line in lines).encode()


def make_edges():
    """Rare words across the ends of blocks and of grep's reads, in short lines and in long ones."""
    text = bytearray(make_lines(1_100_000, 0))
    text[300_000:700_000] = text[300_000:700_000].replace(b"\n", b" ")
    for edge in range(32768, len(text) - 100, 32768):
        word = rng.choice(RARE).encode()
        at = edge - rng.randrange(len(word) + 1)
        text[at : at + len(word)] = word
    return bytes(text) + RARE[0].encode()


# Within a read before the first zero byte, grep's own answer depends on its buffers.
TEXTS = {
    "sparse": make_lines(700_000, 25),
    "dense": make_lines(150_000, 500),
    "edges": make_edges(),
    "short": make_lines(2000, 9) + b"\xff\xfe " + RARE[4].encode() + b"\n" + make_lines(900, 3),
    "empty": b"",
    "zero-first": make_lines(9000, 3) + b"\0" + make_lines(300_000, 12).replace(b"404", b"\0"),
    "zero-later": make_lines(200_000, 12)
    + make_lines(300_000, 0)
    + b"\0"
    + make_lines(200_000, 0)
    + make_lines(100_000, 12),
}


def lzdc(text, flags):
    return subprocess.run(["lzdc", *flags], input=text, capture_output=True, check=True).stdout


def pack(text, way):
    """Joined archives give blocks of any size, which end anywhere."""
    if way == "joined":
        cuts = sorted(rng.randrange(len(text) + 1) for _ in range(4))
        cuts = sorted([0, *cuts, *(cut + 9 for cut in cuts[:2]), len(text) + 9])
        return b"".join(lzdc(text[a:b], WAYS["64K"]) for a, b in zip(cuts, cuts[1:]))
    return lzdc(text, WAYS[way])


WAYS = {
    "unindexed": ["-1", "-B64K"],
    "64K": ["--index", "-1", "-B64K"],
    "128K": ["--index", "-1", "-B128K"],
    "256K": ["--index", "-3", "-B256K", "--protect"],
    "whole": ["--index", "-1"],
    "rsyncable": ["--index", "-1", "-B128K", "--rsyncable"],
    "long": ["--index", "-1", "-B64K", "--long=1M"],
    "joined": None,
}


def make_expression(word, dialect):
    """Mostly one that still matches the word, or nearly."""
    slash = "\\" if dialect == "-G" else ""
    special = "\\.*[^$" + ("" if slash else "(){}|+?")
    atoms = ["\\" + letter if letter in special else letter for letter in word]
    for _ in range(rng.randrange(4)):
        at, other = rng.randrange(len(atoms)), rng.choice(["q", "é", "zzzzzzzz", "", "colour"])
        end = at + rng.randrange(1, 9)
        part = "".join(atoms[at:end])
        repeat = rng.choice("* /? /+ /{0/} /{0,1/} /{,2/} /{1,/} /{2/} /+/? /{1/}*".split())
        repeat = repeat.replace("/", slash)
        group = f"{slash}({part}{slash})"
        atoms[at:end] = rng.choices(
            [
                part + repeat,
                part + (other or "x") + repeat,
                group + repeat,
                f"{part}{slash}({other}x{slash}){repeat}",
                f"{slash}({other}{slash}|{part}{slash})",
                f"{part}{slash}|{other}x",
                f"{group}\\1{slash}?",
                part
                + rng.choice(["[]xyzxyz]*", "[^]|)]*", "[[:upper:]abcdefg]*", "[[.].]abcdef]*"]),
                part + rng.choice(["\\b", "\\B", "\\<", "\\>", "\\w*", "\\s*", "[\\]*"]),
                rng.choice([".", ".*", "\\w", "[a-z]", "\\S"]) + "".join(atoms[at + 1 : end]),
                part + rng.choice([*"\\*+?{}()|[]^$", "\\(", "\\)", "\\{", "\\|", "\\-", "{1"]),
            ]
        )
    return rng.choice(["", "", "", "^"]) + "".join(atoms) + rng.choice(["", "", "", "$"])


def make_arguments():
    dialect = rng.choice(["-F", "-G", "-G", "-E", "-E"])
    flags = (
        "-n -n -b -c -i -i -w -x -o -l -L -q -h -Z -a -I -m2 -A1 -B2 -C0 -3 -C9000 --color=always"
    )
    arguments = [dialect, *rng.sample(flags.split(), rng.randrange(4))]
    patterns = []
    for word in rng.choices(RARE, k=rng.choice([1, 1, 1, 1, 2, 3, 12])):
        word = rng.choice([word, word, word[rng.randrange(5) :], word[:-1] + "!"])
        word = rng.choice([word, word.swapcase()]) if "-i" in arguments else word
        patterns.append(word if dialect == "-F" else make_expression(word, dialect))
    if rng.randrange(12) == 0:
        arguments.append(rng.choice(["-v", "-z", "-e" + rng.choice(PATTERNS_FOR_ALL_LINES)]))
    if rng.randrange(3):
        return arguments + [word for pattern in patterns for word in ("-e", pattern)]
    with open("patterns", "w", encoding="utf-8") as file:
        file.write("\n".join(patterns) + rng.choice(["", "\n"]))
    return [*arguments, "-f", "../patterns"]


def answer(command, folder):
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, check=False)
    binary = re.findall(rb".*binary file matches", done.stderr)
    return (done.returncode, done.stdout, binary), done.stderr


def is_well_defined(name, arguments, all_lines):
    """After a line that it holds back for its encoding, grep takes context from its buffer."""
    has_context = any(re.match("-[AC3]", word) for word in arguments)
    if name == "edges" and has_context and LOCALE != "C":
        return False
    near_zero = all_lines or "-C9000" in arguments
    return name != "zero-later" or "-a" in arguments or not near_zero


def main():
    for way in ["texts", *WAYS]:
        os.mkdir(way)
        for name, text in TEXTS.items():
            with open(f"{way}/{name}", "wb") as file:
                file.write(text if way == "texts" else pack(text, way))
    with open("probe", "wb") as file:
        file.write(make_lines(20_000, 0))
    found = sifted = skipped = 0
    for case in range(int(CASES)):
        arguments = make_arguments()
        flags = [word for word in arguments if word not in ("-L", "-C0", "-x")]
        common = answer(
            ["grep", "-q", *(arguments if "-x" in arguments else flags), "../probe"], "texts"
        )
        names = rng.sample(sorted(TEXTS), rng.choice([1, 1, 2, 5]))
        names = [name for name in names if is_well_defined(name, arguments, common[0][0] == 0)]
        if "zero-later" in names and "edges" in names:  # Long lines leave grep's buffer larger.
            names.remove("edges")
        arguments += names or ["sparse"]
        expected, _ = answer(["grep", *arguments], "texts")
        for way in ("unindexed", rng.choice(list(WAYS)[1:])):
            actual, messages = answer(["lzdgrep", "--stats", *arguments], way)
            if actual != expected:
                for name, (_, output, _) in ("expected", expected), ("actual", actual):
                    with open(name, "wb") as file:
                        file.write(output)
                sys.exit(f"seed {SEED}, case {case}, {way}: {arguments}\n{messages.decode()}")
        found += expected[0] == 0
        stats = re.search(rb"bytes skipped: (\d+), restored: (\d+), given to grep: (\d+)", messages)
        skipped += bool(stats and int(stats[1]))
        sifted += bool(stats and int(stats[3]) < int(stats[2]))
    print(f"{found} cases had a match, {sifted} dropped lines, {skipped} skipped blocks")
    assert min(found, sifted, skipped) > int(CASES) // 5


main()
