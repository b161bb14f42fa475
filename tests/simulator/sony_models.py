"""What each simulated Sony projector has, and its habits.

The VPL-VW295ES follows an owner's published logs. The other two follow Sony's command lists and
other people's notes; their numeric limits and their timing are this simulator's choice.
"""

from dataclasses import dataclass, field

OFF_ON = "off on"
PERCENT = (0, 100)


@dataclass(frozen=True)
class Model:
    # A choice is its values with spaces between, and a number is its limits.
    menu: dict[str, str | tuple[int, int]]
    keys: str
    # Readings beyond those of every model.
    status: dict[str, object]
    # For `PowerCycle`.
    timing: dict[str, float] = field(default_factory=dict)
    # In low-power standby, the first command on the serial line gets no answer, not `err_cmd`.
    wakes_silently: bool = True
    # Values that are read back under another name.
    reads_back: dict[str, str] = field(default_factory=dict)


COMMON_KEYS = (
    "power power_on power_off input input_a input_b blank menu up down left right enter reset "
    "aspect picmode picmode1 picmode2 picmode3 picmode4 picmode5 picmode6 color_temp color_mode "
    "black_level status_on status_off picture+ picture- bright+ bright- color+ color- hue+ hue- "
    "sharpness+ sharpness-"
)
LENS_KEYS = (
    "lens_control lens_focus lens_focus_far lens_focus_near lens_zoom lens_zoom_up lens_zoom_down "
    "lens_shift lens_shift_up lens_shift_down lens_shift_left lens_shift_right"
)
HOME_KEYS = (
    "picmode7 picmode8 picmode9 motionflow reality_creation gamma_correction color_correction "
    "aspect_normal aspect_v_stretch aspect_stretch aspect_squeeze"
)
PICTURE = dict.fromkeys(("contrast", "brightness", "color", "hue", "sharpness"), PERCENT)
HOME_MENU = {
    **PICTURE,
    "input": "hdmi1 hdmi2",
    "blank": OFF_ON,
    "color_temp": "d93 d75 d65 d55 custom1 custom2 custom3 custom4 custom5",
    "color_space": "bt709 bt2020 color_space1 color_space2 color_space3 custom",
    "gamma_correction": "off 1.8 2.0 2.1 2.2 2.4 2.6 gamma7 gamma8 gamma9 gamma10",
    "hdr": "auto hdr10 hdr_reference hlg off",
    "contrast_enh": "off low mid high",
    "motionflow": "off smooth_high smooth_low true_cinema",
    "real_cre": "on off",
    "real_cre_reso": (1, 100),
    "real_cre_noise": (1, 100),
    "input_lag_red": OFF_ON,
    "nr": "off low mid high auto",
    "test_pattern": OFF_ON,
    "network_mgmt": "on off",
}
HOME_MODES = "cinema_film1 cinema_film2 reference tv photo game brt_cinema brt_tv"

MODELS = {
    "VPL-VW295ES": Model(
        menu={
            **HOME_MENU,
            "picture_mode": f"{HOME_MODES} user",
            "lamp_control": "high low",
            "aspect": "normal v_stretch squeeze stretch 1.85_1_zoom 2.35_1_zoom",
            "pic_pos_sel": "1.85_1 2.35_1 custom1 custom2 custom3",
            "2d3d_sel": "auto 3d",
            "3d_format": "sim3d sidebyside overunder",
            "3d_depth": (-2, 2),
        },
        keys=(
            f"{COMMON_KEYS} {LENS_KEYS} {HOME_KEYS} aspect_1.85_1_zoom aspect_2.35_1_zoom 3d "
            "3d_format 3d_format_side_by_side 3d_format_over_under 3d_format_simulated_3d "
            "3d_depth+ 3d_depth- 2d_3d_display_select 2d_3d_display_select_auto "
            "2d_3d_display_select_3d simulated_3d_effect simulated_3d_effect_high "
            "simulated_3d_effect_middle simulated_3d_effect_low "
            "dec adj_r adj_g adj_b cutoff_r wb_gain wb_bias memory"
        ),
        status={"version": [{"main": "2.000"}]},
        timing={"lag": 12, "warm_up": 9, "off_lag": 3, "cool_down": 125},
    ),
    "VPL-XW5100": Model(
        menu={
            **HOME_MENU,
            "picture_mode": f"{HOME_MODES} user1 user3",
            "hdr_tone_mapping": "off mode1 mode2 mode3",
            "light_output_val": (0, 1000),
            "light_output_dyn": "off limited full",
            "aspect": "normal v_stretch squeeze stretch full1 full2 aspect_ratio_scaling",
        },
        keys=f"{COMMON_KEYS} {HOME_KEYS} laser_brightness+ laser_brightness-",
        status={
            "version": [{"main": "1.012"}, {"laser": "21/00/00/00/00"}],
            "temperature": [{"intake_air": 23.0}],
        },
        timing={"warm_up": 10, "cool_down": 10},
        reads_back={"user1": "user"},
    ),
    "VPL-FHZ65": Model(
        menu={
            **PICTURE,
            "input": "hdmi1 rgb1 video1 dvi1 hdbaset1",
            "blank": OFF_ON,
            "muting": OFF_ON,
            "volume": PERCENT,
            "freeze": OFF_ON,
            "picture_mode": "standard dynamic brt_priority multi_screen",
            "color_temp": "9300K 7500K 6500K brt_priority custom1 custom2 custom3 custom4",
            "color_space": "custom1 custom2 custom3",
            "gamma_correction": "2.2 2.4 gamma3 gamma4 dicom_sim",
            "light_output_mode": "high mid custom extended",
            "light_output_val": PERCENT,
            "light_output_dyn": OFF_ON,
            "real_cre": "on off",
            "real_cre_reso": PERCENT,
            "real_cre_noise": PERCENT,
            "contrast_enh": "off low mid high",
            "aspect": "normal 4_3 16_9 full1 full2 full zoom",
            "standby_mode": "standard low",
        },
        keys=(
            f"{COMMON_KEYS} {LENS_KEYS} return muting vol+ vol- freeze video input_c input_d "
            "picture_adj apa twin d_zoom+ d_zoom- keystone keystone+ keystone- pattern eco"
        ),
        status={"filter_status": "normal"},
        timing={"warm_up": 10, "cool_down": 10},
        wakes_silently=False,
    ),
}
