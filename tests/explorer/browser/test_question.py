"""The questions of a group meeting, answered from the opening page by mouse and keyboard."""

import re

import numpy as np
import pytest
from driving import open_tab, settle, visit
from playwright.sync_api import expect

import rydexplore as rx


def choose(page, name, option):
    menu = page.locator(f".rx-{name} select")
    options = menu.locator("option").all_text_contents()
    moves = options.index(option) - menu.evaluate("(x) => x.selectedIndex")
    menu.click()
    for _ in range(abs(moves)):
        page.keyboard.press("ArrowDown" if moves > 0 else "ArrowUp")
    page.keyboard.press("Enter")


def type_in(page, name, text):
    page.locator(f".rx-{name} [type=text]").click(click_count=3)
    page.keyboard.type(f"{text}\n")


@pytest.mark.exhaustive
def test_which_n_is_best_at_3_um_3_mhz_and_10_gauss(page, voila):
    visit(page, voila).get_by_role("button", name="Which state?").click()
    expect(page.locator(".rx-plot-error .rx-legend")).to_contain_text("still to come")
    for name, text in (("r", "3"), ("rabi_mhz", "3"), ("bfield", "10")):
        type_in(page, name, text)
    best = rx.Pair("Sr 61 3S1").in_fields(0, 10, np.pi / 4).gate_scan(3, 3, range(58, 67)).best
    expect(page.locator(".rx-card-gate")).to_contain_text(f"best is n = {best},")

    choose(page, "atom", "¹⁷¹Yb")
    expect(page.locator(".rx-card-gate")).to_contain_text("best is ν = ", timeout=90_000)
    picture = settle(page).locator(".rx-plot-error img")
    picture.click(position={"x": 0.6 * picture.bounding_box()["width"], "y": 100})
    expect(page.locator(".rx-card-state")).to_contain_text(re.compile(r"¹⁷¹Yb 5\d\.\d\d S F=1/2"))
    expect(page.locator(".rx-card-gate")).to_contain_text("% here")


@pytest.mark.exhaustive
def test_a_click_on_a_resonance_opens_that_pair(page, voila):
    visit(page, voila)
    choose(page, "atom", "Rb")
    settle(page).get_by_role("button", name="Which state?").click()
    page.get_by_role("button", name="Unlike pairs").click()
    choose(open_tab(page, "Unlike pairs"), "atom2", "Cs")
    page.get_by_role("button", name="68, 67").click()
    expect(page.locator(".rx-card-state")).to_contain_text("Rb 68 ²S₁/₂ + Cs 67 ²S₁/₂")
