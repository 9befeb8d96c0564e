/* An ARGoS controller that runs controller.c on an e-puck, and the loop functions that paint the
 * floor, place the robots and write their poses. Made by swarmgrn.
 *
 * The floor and the light are read as in AutoMoDe's reference model 1.2. ARGoS's e-puck has no
 * compass, senses no target, and sends only 4 bytes, so the loop functions stand in for those. */
#include <argos3/core/control_interface/ci_controller.h>
#include <argos3/core/simulator/loop_functions.h>
#include <argos3/core/simulator/physics_engine/physics_engine.h>
#include <argos3/core/utility/math/rng.h>
#include <argos3/plugins/robots/e-puck/control_interface/ci_epuck_ground_sensor.h>
#include <argos3/plugins/robots/e-puck/control_interface/ci_epuck_light_sensor.h>
#include <argos3/plugins/robots/e-puck/control_interface/ci_epuck_proximity_sensor.h>
#include <argos3/plugins/robots/e-puck/control_interface/ci_epuck_range_and_bearing_actuator.h>
#include <argos3/plugins/robots/e-puck/control_interface/ci_epuck_range_and_bearing_sensor.h>
#include <argos3/plugins/robots/e-puck/control_interface/ci_epuck_wheels_actuator.h>
#include <argos3/plugins/robots/e-puck/simulator/epuck_entity.h>

#include <deque>
#include <fstream>
#include <sstream>

#define SWARMGRN_DECLARATIONS_ONLY
#include "controller.c"
#include "options.h"

using namespace argos;

namespace {

const Real BODY_RADIUS = 0.035, TALLER_THAN_A_ROBOT = 0.078, ROBOT_EYES = 0.05;
const Real BLACK_BELOW = 0.03, WHITE_ABOVE = 0.85, LIT_ABOVE = 0.2;
const size_t FLOOR_VOTES = 5;

template <typename T> T Attribute(TConfigurationNode& node, const char* name) {
    T value;
    GetNodeAttribute(node, name, value);
    return value;
}

template <typename Visit> void ForEach(TConfigurationNode& parent, const char* name, Visit visit) {
    TConfigurationNodeIterator child(name);
    for (child = child.begin(&parent); child != child.end(); ++child) visit(*child);
}

/* From the attribute `points`, which reads "x y x y ...". */
std::vector<CVector2> Points(TConfigurationNode& node) {
    std::istringstream text(Attribute<std::string>(node, "points"));
    std::vector<CVector2> points;
    for (Real x, y; text >> x >> y;) points.emplace_back(x, y);
    return points;
}

/* A point is in a region if it is inside an odd number of its rings. */
struct Region {
    std::vector<std::vector<CVector2>> rings;
    CVector2 low, high;

    explicit Region(TConfigurationNode& node)
        : low(Attribute<CVector2>(node, "low")), high(Attribute<CVector2>(node, "high")) {
        ForEach(node, "ring", [&](TConfigurationNode& ring) { rings.push_back(Points(ring)); });
    }

    bool Holds(const CVector2& point) const {
        Real x = point.GetX(), y = point.GetY();
        if (x < low.GetX() || x > high.GetX() || y < low.GetY() || y > high.GetY()) return false;
        bool inside = false;
        for (const auto& ring : rings) {
            for (size_t k = 1; k < ring.size(); k++) {
                const CVector2 &a = ring[k - 1], &b = ring[k];
                if ((a.GetY() > y) == (b.GetY() > y)) continue;
                Real share = (y - a.GetY()) / (b.GetY() - a.GetY());
                if (x < a.GetX() + share * (b.GetX() - a.GetX())) inside = !inside;
            }
        }
        return inside;
    }
};

}  // namespace

class CSwarmgrnController : public CCI_Controller {
public:
    /* The loop functions fill in the fields that the e-puck has no sensor for. */
    swarmgrn_readings readings;
    swarmgrn_command command;
    const std::vector<swarmgrn_command>* on_air = nullptr; /* each robot's last, by its number */
    UInt32 number = 0;

    void Init(TConfigurationNode& params) override {
        wheels = GetActuator<CCI_EPuckWheelsActuator>("epuck_wheels");
        sender = GetActuator<CCI_EPuckRangeAndBearingActuator>("epuck_range_and_bearing");
        receiver = GetSensor<CCI_EPuckRangeAndBearingSensor>("epuck_range_and_bearing");
        proximity = GetSensor<CCI_EPuckProximitySensor>("epuck_proximity");
        if (HasSensor("epuck_ground")) ground = GetSensor<CCI_EPuckGroundSensor>("epuck_ground");
        if (HasSensor("epuck_light")) light = GetSensor<CCI_EPuckLightSensor>("epuck_light");
        word_loss = Attribute<Real>(params, "word_loss");
        least_proximity = Attribute<Real>(params, "least_proximity");
        number = FromString<UInt32>(GetId().substr(GetId().find_first_of("0123456789")));
        random = CRandom::CreateRNG("argos");
        Reset();
    }

    void Reset() override {
        swarmgrn_reset(&memory);
        readings = swarmgrn_readings();
        command = swarmgrn_command();
        floor_samples.clear();
        CCI_EPuckRangeAndBearingActuator::TData name = {UInt8(number), UInt8(number >> 8), 0, 0};
        sender->SetData(name);
    }

    void ControlStep() override {
        ReadProximity();
        ReadNeighbours();
        if (ground) ReadFloor();
        if (light) ReadLight();
        readings.left = command.left; /* the plug-in simulates no encoders */
        readings.right = command.right;
#if HAS_NUMBER
        readings.robot = int(number);
#endif
        swarmgrn_step(&memory, &readings, &command);
        wheels->SetLinearVelocity(100 * command.left, 100 * command.right);
    }

private:
    /* At a gap d from the body, a sensor reads a d^2 - b d + c. */
    void ReadProximity() {
        const Real a = 298.701, b = 36.8961, c = 1.08212;
        for (int ray = 0; ray < SWARMGRN_RAYS; ray++) {
            Real level = proximity->GetReadings()[ray].Value;
            Real gap = (b - std::sqrt(b * b - 4 * a * (c - level))) / (2 * a);
            readings.rays[ray] = level > least_proximity ? BODY_RADIUS + gap : SWARMGRN_RAY_RANGE;
        }
    }

    /* A packet's range is the gap between the two bodies, in centimetres. */
    void ReadNeighbours() {
        neighbours.clear();
        for (const auto* packet : receiver->GetPackets()) {
            swarmgrn_neighbour other = swarmgrn_neighbour();
            size_t name = packet->Data[0] | packet->Data[1] << 8;
            other.range = packet->Range / 100 + 2 * BODY_RADIUS;
            other.bearing = packet->Bearing.GetValue();
            other.heard = on_air && name < on_air->size() && !random->Bernoulli(word_loss);
            if (other.heard) std::copy_n((*on_air)[name].message, SWARMGRN_WORDS, other.message);
            neighbours.push_back(other);
        }
        readings.neighbours = neighbours.data();
        readings.neighbour_count = int(neighbours.size());
    }

    /* A colour is read if over two thirds of the recent samples show it. */
    void ReadFloor() {
        for (size_t k = 0; k < 3; k++) floor_samples.push_back(ground->GetReading(k));
        while (floor_samples.size() > 3 * FLOOR_VOTES) floor_samples.pop_front();
        size_t black = 0, white = 0;
        for (Real sample : floor_samples) {
            black += sample < BLACK_BELOW;
            white += sample > WHITE_ABOVE;
        }
        readings.floor = black > 2 * FLOOR_VOTES ? -1 : white > 2 * FLOOR_VOTES ? 1 : 0;
    }

    void ReadLight() {
        CVector2 sum;
        bool lit = false;
        for (const auto& sensor : light->GetReadings()) {
            sum += CVector2(sensor.Value, sensor.Angle);
            lit = lit || sensor.Value > LIT_ABOVE;
        }
        readings.light_x = lit ? Cos(sum.Angle()) : 0;
        readings.light_y = lit ? Sin(sum.Angle()) : 0;
    }

    swarmgrn_memory memory;
    std::vector<swarmgrn_neighbour> neighbours;
    std::deque<Real> floor_samples;
    Real word_loss; /* the chance that a neighbour who is sensed is not heard */
    Real least_proximity; /* a lower reading is taken for noise */
    CRandom::CRNG* random;
    CCI_EPuckWheelsActuator* wheels;
    CCI_EPuckRangeAndBearingActuator* sender;
    CCI_EPuckRangeAndBearingSensor* receiver;
    CCI_EPuckProximitySensor* proximity;
    CCI_EPuckGroundSensor* ground = nullptr;
    CCI_EPuckLightSensor* light = nullptr;
};

class CSwarmgrnLoopFunctions : public CLoopFunctions {
public:
    void Init(TConfigurationNode& node) override {
        settings = node;
        random = CRandom::CreateRNG("argos");
        steps = Attribute<UInt32>(node, "steps");
        ForEach(node, "paint", [&](TConfigurationNode& zone) {
            paint.emplace_back(Region(zone), Attribute<CColor>(zone, "color"));
        });
        ForEach(node, "target", [&](TConfigurationNode& path) { paths.push_back(Points(path)); });
        ForEach(node, "robot", [&](TConfigurationNode&) {
            /* It waits off the floor until it is placed. */
            CVector3 waiting(-0.5, 0, 0);
            robots.push_back({new CEPuckEntity("epuck" + ToString(robots.size()), "swarmgrn", waiting)});
            AddEntity(*robots.back().entity);
        });
        Reset();
    }

    void Reset() override {
        PlaceRobots();
        on_air.clear();
        for (Robot& robot : robots) robot.Controller().on_air = &on_air;
        std::string name = Attribute<std::string>(settings, "trace");
        trace.close();
        trace.open(name);
        if (!trace) THROW_ARGOSEXCEPTION("Cannot write " << name);
        trace.precision(7);
        trace << "time,kind,id,x,y,heading,glow\n";
        WritePoses();
    }

    CColor GetFloorColor(const CVector2& point) override {
        for (auto zone = paint.rbegin(); zone != paint.rend(); ++zone)
            if (zone->first.Holds(point)) return zone->second;
        return CColor::GRAY50;
    }

    void PreStep() override {
        for (Robot& robot : robots) {
            SenseTargets(robot);
#if HAS_COMPASS
            CRadians heading = robot.Heading() + CRadians(Noise("compass_noise"));
            robot.Controller().readings.compass.cos = Cos(heading);
            robot.Controller().readings.compass.sin = Sin(heading);
#endif
        }
    }

    void PostStep() override {
        on_air.clear();
        for (Robot& robot : robots) on_air.push_back(robot.Controller().command);
        WritePoses();
    }

    bool IsExperimentFinished() override { return GetSpace().GetSimulationClock() >= steps; }
    void PostExperiment() override { trace.flush(); }

private:
    struct Robot {
        CEPuckEntity* entity;
        std::vector<swarmgrn_target> sightings;

        CEmbodiedEntity& Body() { return entity->GetEmbodiedEntity(); }
        CVector2 Position() {
            const CVector3& position = Body().GetOriginAnchor().Position;
            return CVector2(position.GetX(), position.GetY());
        }
        CRadians Heading() {
            CRadians yaw, pitch, roll;
            Body().GetOriginAnchor().Orientation.ToEulerAngles(yaw, pitch, roll);
            return yaw;
        }
        CSwarmgrnController& Controller() {
            return static_cast<CSwarmgrnController&>(entity->GetControllableEntity().GetController());
        }
    };

    /* A robot with no pose of its own starts anywhere in the start region, headed any way. */
    void PlaceRobots() {
        Region start(GetNode(settings, "start"));
        size_t placed = 0;
        ForEach(settings, "robot", [&](TConfigurationNode& pose) {
            for (int attempt = 0; attempt < 100000; attempt++) {
                CVector2 at(random->Uniform(CRange<Real>(start.low.GetX(), start.high.GetX())),
                            random->Uniform(CRange<Real>(start.low.GetY(), start.high.GetY())));
                if (NodeAttributeExists(pose, "position")) GetNodeAttribute(pose, "position", at);
                else if (!start.Holds(at)) continue;
                CRadians heading = random->Uniform(CRadians::UNSIGNED_RANGE);
                if (NodeAttributeExists(pose, "heading"))
                    heading = ToRadians(Attribute<CDegrees>(pose, "heading"));
                CVector3 position(at.GetX(), at.GetY(), 0);
                if (MoveEntity(robots[placed].Body(), position, CQuaternion(heading, CVector3::Z))) {
                    placed++;
                    return;
                }
            }
            THROW_ARGOSEXCEPTION("There is no room for robot " << placed << " in the start area");
        });
    }

    /* A target has no body. It is sensed within range, unless something stands in the way. */
    void SenseTargets(Robot& robot) {
        robot.sightings.clear();
        for (size_t k = 0; k < paths.size(); k++) {
            TConfigurationNode& senses = GetNode(settings, "senses");
            CVector2 from = robot.Position(), to = TargetAt(k), offset = to - from;
            CRadians bearing = (offset.Angle() - robot.Heading()).SignedNormalize();
            Real height = Attribute<bool>(senses, "robots_block_sight") ? ROBOT_EYES : TALLER_THAN_A_ROBOT;
            CRay3 sight(CVector3(from.GetX(), from.GetY(), height), CVector3(to.GetX(), to.GetY(), height));
            SEmbodiedEntityIntersectionItem hit;
            if (offset.Length() > Attribute<Real>(senses, "target_range") ||
                2 * Abs(bearing.GetValue()) > Attribute<Real>(senses, "target_field_of_view") ||
                GetClosestEmbodiedEntityIntersectedByRay(hit, sight, robot.Body()))
                continue;
            swarmgrn_target seen = swarmgrn_target();
            seen.range = offset.Length() * (1 + Noise("target_range_noise"));
            seen.bearing = bearing.GetValue() + Noise("target_bearing_noise");
            robot.sightings.push_back(seen);
        }
        robot.Controller().readings.targets = robot.sightings.data();
        robot.Controller().readings.target_count = int(robot.sightings.size());
    }

    Real Noise(const char* name) {
        return Attribute<Real>(GetNode(settings, "senses"), name) * random->Gaussian(1);
    }

    /* A path has a point for each step, until the target stops. */
    CVector2 TargetAt(size_t k) {
        return paths[k][std::min<size_t>(GetSpace().GetSimulationClock(), paths[k].size() - 1)];
    }

    void WritePoses() {
        Real time = GetSpace().GetSimulationClock() * CPhysicsEngine::GetSimulationClockTick();
        for (size_t k = 0; k < robots.size(); k++)
            trace << time << ",robot," << k << ',' << robots[k].Position() << ','
                  << robots[k].Heading().GetValue() << ',' << robots[k].Controller().command.glow << '\n';
        for (size_t k = 0; k < paths.size(); k++)
            trace << time << ",target," << k << ',' << TargetAt(k) << ",,\n";
    }

    TConfigurationNode settings;
    CRandom::CRNG* random;
    UInt32 steps;
    std::vector<Robot> robots;
    std::vector<std::pair<Region, CColor>> paint;
    std::vector<std::vector<CVector2>> paths;
    std::vector<swarmgrn_command> on_air;
    std::ofstream trace;
};

REGISTER_CONTROLLER(CSwarmgrnController, "swarmgrn_controller")
REGISTER_LOOP_FUNCTIONS(CSwarmgrnLoopFunctions, "swarmgrn_loop_functions")
