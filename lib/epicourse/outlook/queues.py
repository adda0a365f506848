"""The M/M/s queue in its steady state (Coletivo Covid-19BR 2020, section VI)."""

import math
from dataclasses import dataclass

from scipy.special import gammaincc, gammaln, xlogy

from epicourse.counts.checks import require_not_negative, require_positive, require_whole
from epicourse.language import tr


@dataclass(frozen=True)
class Queue:
    """Long-run means. Times are in the unit of the rates."""

    utilisation: float  # ρ = λ/(sμ)
    p_empty: float  # P0
    p_wait: float  # Erlang's C
    queue_length: float  # Lq
    queue_wait: float  # Wq
    in_system: float  # L
    time_in_system: float  # W


def mms(arrival_rate: float, service_rate: float, servers: int) -> Queue:
    """Poisson arrivals at the rate λ, exponential service at the rate μ, and s servers.

    With the load a = λ/μ, the terms aⁿ/n! are Poisson probabilities times exp(a). Working with
    those keeps every number in range, for any number of servers.
    """
    require_not_negative(arrival_rate=arrival_rate)
    require_positive(service_rate=service_rate)
    require_whole(1, 10**9, servers=servers)
    load = arrival_rate / service_rate
    rho = load / servers
    if rho >= 1:
        raise ValueError(
            tr(
                "The utilisation is {rho:.3g}, so the queue grows without limit and has no steady "
                "state. It needs at least {needs:,} servers.",
                rho=rho,
                needs=math.floor(load) + 1,
            )
        )
    all_busy = math.exp(xlogy(servers, load) - load - gammaln(servers + 1)) / (1 - rho)
    total = float(gammaincc(servers, load)) + all_busy
    p_wait = all_busy / total
    wait = p_wait / (servers * service_rate - arrival_rate)
    stay = wait + 1 / service_rate
    return Queue(
        rho, math.exp(-load) / total, p_wait, arrival_rate * wait, wait, arrival_rate * stay, stay
    )
