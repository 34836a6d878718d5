"""Models of all kinds, label files, and adapting the network."""

import json

import numpy as np
import onnx
import pytest
import torch
from onnx import TensorProto, helper, numpy_helper
from PIL import Image

from simsoccer.agents.vision.modern.feeding import BALL, POST, Feed
from simsoccer.agents.vision.modern.network import SHIPPED, Network, Object
from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.errors import InputError
from simsoccer.tools.vision.learning import model as net
from simsoccer.tools.vision.learning.adapting import split
from simsoccer.tools.vision.learning.export import load_model
from simsoccer.tools.vision.learning.label_files import read_labelled
from simsoccer.tools.vision.learning.random_frames import RandomFrames
from simsoccer.tools.vision.learning.scoring import score, score_model
from tests.vision.todays_field import LEAGUE, NAO

BLANK, LEAST = np.zeros((3, 240, 320), np.uint8), (0.5,) * 3


def constant_model(path, output, shape=(1, 3, "h", "w"), kind=TensorProto.FLOAT, names=None):
    node = helper.make_node("Constant", [], ["out"], value=numpy_helper.from_array(np.float32(output)))
    ends = [
        [helper.make_tensor_value_info(*each)]
        for each in (("images", kind, shape), ("out", TensorProto.FLOAT, None))
    ]
    model = helper.make_model(
        helper.make_graph([node], "g", *ends), opset_imports=[helper.make_opsetid("", 17)], ir_version=8
    )
    helper.set_model_props(model, {"names": names} if names else {})
    onnx.save(model, path)
    return path


def test_the_shipped_file_is_small_and_computes_what_pytorch_does():
    assert SHIPPED.stat().st_size < 1_000_000
    frames, model, network, compared = RandomFrames(LEAGUE, NAO, 5), load_model(SHIPPED).eval(), Network(), 0
    for planes, _ in (frames.next() for _ in range(5)):
        feed = Feed(planes.shape[2], planes.shape[1])
        feed.fill(planes)
        with torch.no_grad():
            logits, kinds, boxes = (
                each[0] for each in net.proposals(model.propose(torch.from_numpy(feed.image)), 12)
            )
            size = torch.tensor(feed.image.shape[:1:-1])
            verdicts = model.refine(net.cut_patches(torch.from_numpy(feed.luma), boxes, kinds, size), kinds)
        scores = (verdicts[:, 0] + net.PROPOSER_WEIGHT * logits).sigmoid()
        centres = feed.scale * (boxes[:, :2] + boxes[:, 2:] * verdicts[:, 1:3])
        for seen in network.find(planes, LEAST):
            nearest = (centres - torch.tensor(seen.centre)).norm(dim=1).min(0)
            if min(seen.box) > 0 and seen.box[2] < planes.shape[2] and seen.box[3] < planes.shape[1]:
                assert nearest.values < 1
                assert seen.score == pytest.approx(scores[nearest.indices].item(), abs=0.05)
                compared += 1
    assert compared >= 4


def test_a_table_of_boxes_is_read_in_the_models_own_size_and_classes(tmp_path):
    rows = [
        [
            [100, 100, 140, 140, 0.9, 1],
            [102, 100, 140, 140, 0.8, 1],
            [0, 0, 9, 9, 0.9, 0],
            [8, 8, 20, 20, 0.7, 2],
        ]
    ]
    path = constant_model(
        tmp_path / "m.onnx", rows, (1, 3, 640, 640), names="{0: 'mark', 1: 'Ball', 2: 'goal_post'}"
    )
    found = Network(path).find(BLANK, LEAST)
    assert [(each.kind, each.box) for each in found] == [(BALL, (50, 50, 70, 70)), (POST, (4, 4, 10, 10))]


def test_yolos_raw_output_is_read(tmp_path):
    raw = np.zeros((1, 7, 50))
    raw[0, :, 7] = 100, 80, 20, 40, 0.1, 0.8, 0.2
    [found] = Network(constant_model(tmp_path / "m.onnx", raw)).find(BLANK, LEAST)
    assert (found.kind, found.box) == (1, (90, 60, 110, 100))


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda path: None, "cannot be read"),
        (lambda path: path.write_bytes(b""), "no ONNX model"),
        (lambda path: path.write_bytes(SHIPPED.read_bytes()[:90_000]), "damaged"),
        (lambda path: constant_model(path, np.zeros((1, 1000))), "holds no boxes"),
        (lambda path: constant_model(path, np.zeros((1, 6)), (1, 54)), "not an image"),
        (lambda path: constant_model(path, np.zeros((1, 6)), kind=TensorProto.FLOAT16), "float32 or uint8"),
        (lambda path: constant_model(path, np.zeros((1, 6)), names="['cat']"), "hold none of ball"),
    ],
)
def test_a_wrong_model_is_refused_with_its_cause(tmp_path, make, complaint):
    make(path := tmp_path / "m.onnx")
    with pytest.raises(InputError, match=f"m.onnx.*{complaint}"):
        Network(path)


def test_a_foreign_model_cannot_be_trained_further(tmp_path):
    with pytest.raises(InputError, match="not of the shipped network's design"):
        load_model(constant_model(tmp_path / "m.onnx", np.zeros((1, 6))))


def coco(box=(10, 20, 30, 40), width=200):
    images, kinds = (
        [{"id": 4, "file_name": "a.png", "width": width, "height": 100}],
        [{"id": 7, "name": "goalpost"}],
    )
    return json.dumps(
        {
            "images": images,
            "categories": kinds,
            "annotations": [{"image_id": 4, "category_id": 7, "bbox": box}],
        }
    )


HEAD = "file,class,x0,y0,x1,y1\n"


def folder_with(tmp_path, files):
    for name, text in {"images/a.png": None, **files}.items():
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        Image.new("RGB", (200, 100)).save(path) if text is None else path.write_text(text)
    return tmp_path


@pytest.mark.parametrize(
    "files",
    [
        {"labels.csv": HEAD + "a.png,goalpost,10,20,40,60\na.png,none,,,,\na.png,penalty_mark,1,1,5,5\n"},
        {"labels.csv": "\ufeffMy hall\nClass;File;X0;Y0;X1;Y1\r\npost;A.PNG;10,0;20;40;60\r\n;;;;;\r\n"},
        {"labels/a.txt": "2 0.125 0.4 0.15 0.4\n"},
        {"images/a.txt": "0 0.125 0.4 0.15 0.4\n", "classes.txt": "goal post\nball\n"},
        {"labels/a.txt": "1 0.05 0.2 0.2 0.2 0.1 0.6\n", "data.yaml": "names:\n  0: ball\n  1: post\n"},
        {"annotations/all.json": coco()},
    ],
)
def test_every_format_gives_the_same_box(tmp_path, files):
    [frame] = read_labelled(folder_with(tmp_path, files))
    assert frame.labels.tolist() == [pytest.approx([10, 20, 40, 60, POST, 1])]


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        ({}, "has no label"),
        ({"labels.csv": HEAD + "b.png,ball,10,20,40,60"}, "line 2: there is no image 'b.png'"),
        (
            {"labels.csv": HEAD + "a.png,ball,300,200,340,260"},
            "line 2: the box lies outside a.png, which is 200x100",
        ),
        ({"labels.csv": HEAD + "a.png,ball,50,20,10,10"}, "line 2: the box has no area"),
        ({"labels.csv": HEAD + "a.png,ball,0.1,0.2,0.3,0.4"}, "line 2: the box is in shares"),
        ({"labels.csv": HEAD + "a.png,ball,nan,2,30,40"}, "line 2: x0 is 'nan'"),
        ({"labels.csv": "a.png,ball,1,2,30,40"}, "no heading row"),
        ({"labels/a.txt": "0 25 40 30 40"}, "a.txt, line 1: holds pixels"),
        ({"labels/a.txt": "0 0.5 0.5"}, "has 3 values"),
        ({"labels/a.txt": "2 0.5 0.5 0.1 0.1", "classes.txt": "ball"}, "no class 2"),
        ({"a.json": coco(width=640)}, "another size than that of a.png"),
        ({"a.json": coco()[:-9]}, "a.json: is not valid JSON"),
        ({"a.json": coco(box=(1, 2))}, "bbox is not four numbers"),
    ],
)
def test_labels_that_do_not_fit_are_refused_with_their_place(tmp_path, files, complaint):
    with pytest.raises(InputError, match=complaint):
        read_labelled(folder_with(tmp_path, files))


def test_whole_recordings_are_held_out(tmp_path):
    names = [f"run_{letter}{n:04}_upper" for letter in "abcdefgh" for n in range(3)]
    files = {f"images/{name}.png": None for name in names} | {
        f"labels/{n}.txt": "0 0.5 0.5 0.1 0.1" for n in names
    }
    taught, held = (
        {each.picture.name[:5] for each in part}
        for part in split(read_labelled(folder_with(tmp_path, files)), 0.25)
    )
    assert (len(taught), len(held), taught & held) == (6, 2, set())


def test_a_label_answers_for_one_detection():
    labels = np.float32([[0, 0, 10, 10, BALL, 1], [50, 50, 60, 60, BALL, 0], [80, 80, 90, 90, BALL, 1]])
    seen = [Object(BALL, 0.9, box) for box in ((1, 1, 9, 9), (2, 2, 9, 9), (52, 52, 58, 58))]
    balls = score([(seen, labels)])["ball"]
    assert (balls.labelled, balls.found, balls.false) == (2, 1, 1)


def test_frames_are_rendered_learned_from_and_detected_in(cli, tmp_path):
    frames, out, league = tmp_path / "frames", tmp_path / "hall.onnx", ("--league", "nao2025")
    cli("vision frames", *league, "--count", 30, "--out", frames)
    balls = score_model(SHIPPED, read_labelled(frames), VisionParams())["ball"]
    assert balls.found > 0.6 * balls.labelled > 10

    report = json.loads(cli("vision train", frames, *league, "--out", out, "--steps", 3, "--json").out)
    assert report["images"] + len(report["held_out"]) == 30
    assert out.read_bytes() != SHIPPED.read_bytes()

    where = frames / "images" / "train", *league, "--model", out, "--annotate", tmp_path / "seen", "--json"
    found = json.loads(cli("vision detect", *where).out)["frames"]
    assert len(found) == len(list((tmp_path / "seen").iterdir())) == 27
    keys = {
        name: {key for each in found.values() for thing in each[name] for key in thing}
        for name in next(iter(found.values()))
    }
    assert keys == {
        "balls": {"x", "y", "r", "score"}, "robots": {"box", "score"}, "posts": {"x", "y", "score"},
        "lines": {"x0", "y0", "x1", "y1"},
    }  # fmt: skip
