"""A Pygments lexer for the language. Pygments finds it as `gmaxsat`."""

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

from ..grammar.tree import RESERVED, SOFT_KEYWORDS, STATEMENT_KEYWORDS
from ..modelers.model.operations import FUNCTIONS


class GmaxsatLexer(RegexLexer):
    name = "gmaxsat"
    aliases = ("gmaxsat", "dsl")
    filenames = ("*.dsl",)
    tokens = {  # noqa: RUF012
        "root": [
            (r"\s+", Whitespace),
            (r"#.*", Comment.Single),
            (r""""(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])*'""", String),
            (r"\d[\d_]*(\.\d+)?([eE][+-]?\d+)?", Number),
            (r"<->|->|[=!<>]=|\.\.|[-+*/%<>=]", Operator),
            (r"\.\w+", Name.Attribute),
            (words(STATEMENT_KEYWORDS, suffix=r"\b"), Keyword.Declaration),
            (words((*RESERVED, *SOFT_KEYWORDS, "weight", "priority", "bool"), suffix=r"\b"), Keyword),
            (words(tuple(FUNCTIONS), suffix=r"(?=\s*\()"), Name.Builtin),
            (r"\w+", Name),
            (r"[][(){},:]", Punctuation),
        ]
    }
