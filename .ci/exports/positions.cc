// Prints where ns-3 has each node of a movement file: positions FILE NODES WIDTH HEIGHT TIME...
#include <ns3/mobility-model.h>
#include <ns3/node-container.h>
#include <ns3/ns2-mobility-helper.h>
#include <ns3/simulator.h>

#include <cstdio>
#include <cstdlib>

static void show(ns3::NodeContainer nodes, const char *time) {
    for (unsigned n = 0; n < nodes.GetN(); n++) {
        ns3::Vector at = nodes.Get(n)->GetObject<ns3::MobilityModel>()->GetPosition();
        std::printf("at %s %u %f %f\n", time, n, at.x, at.y);
    }
}

int main(int count, char **arguments) {
    ns3::NodeContainer nodes;
    nodes.Create(std::atoi(arguments[2]));
    ns3::Ns2MobilityHelper(arguments[1]).Install();
    for (int i = 5; i < count; i++) {
        ns3::Simulator::Schedule(ns3::Seconds(std::atof(arguments[i])), show, nodes, arguments[i]);
    }
    ns3::Simulator::Run();
    ns3::Simulator::Destroy();
}
