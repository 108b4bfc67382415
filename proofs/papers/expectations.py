"""Claims by what an audit expects of them. A plain `Claim` is one that is only supported."""

from functools import partial

from proofs import Claim

proved = partial(Claim, expect="proved")
misprint = partial(Claim, expect="refuted", finding="misprint")
gap_in_a_proof = partial(Claim, expect="refuted", finding="gap in a proof")
limit_of_the_method = partial(Claim, expect="refuted", finding="limit of the method")
wrong_result = partial(Claim, expect="refuted", finding="wrong result")
